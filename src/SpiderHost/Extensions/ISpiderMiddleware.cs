namespace SpiderHost;

/// <summary>Stands between a spider and the engine. Implement only the methods that you need, as public ones.</summary>
public interface ISpiderMiddleware : IExtension
{
    /// <summary>Changes, filters or adds to the start requests. They may be endless, so do not collect them.</summary>
    IAsyncEnumerable<Request> ProcessStart(IAsyncEnumerable<Request> requests) => requests;

    /// <summary>
    /// Changes, filters or adds to what a callback yields, which comes flattened: a <see cref="Request"/> or an
    /// <see cref="Item"/>.
    /// </summary>
    IAsyncEnumerable<object> ProcessOutput(Response response, IAsyncEnumerable<object> output) => output;

    /// <summary>Sees a callback's exception. Return what to yield in its place, or null to let the page fail.</summary>
    IEnumerable<object>? ProcessException(Response response, Exception error) => null;
}
