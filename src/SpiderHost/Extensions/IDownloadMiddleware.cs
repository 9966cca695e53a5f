namespace SpiderHost;

/// <summary>The rest of the way to the network. It throws <see cref="FetchException"/> if no response comes.</summary>
public delegate Task<Response> Downloader(Request request);

/// <summary>A step that every request passes on its way out, and its response on the way back.</summary>
public interface IDownloadMiddleware : IExtension
{
    /// <summary>
    /// Answers a request. Call <paramref name="next"/> with it or a changed one, call it several times, or return a
    /// response of your own. Throw <see cref="DropException"/> to drop the request.
    /// </summary>
    Task<Response> Download(Request request, Downloader next, CancellationToken cancellation);
}
