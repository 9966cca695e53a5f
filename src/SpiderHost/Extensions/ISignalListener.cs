namespace SpiderHost;

/// <summary>Is told what happens in a crawl.</summary>
public interface ISignalListener : IExtension
{
    /// <summary>
    /// Gets each signal, in order. The crawl waits for it at the start, when idle and at the end, and not otherwise.
    /// </summary>
    Task OnSignal(Signal signal);
}

/// <summary>Something that happened, with those details that its kind has.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="Crawl">The crawl that it happened in.</param>
public sealed record Signal(SignalKind Kind, ICrawl Crawl)
{
    /// <summary>The request that it concerns.</summary>
    public Request? Request { get; init; }

    /// <summary>The response that it concerns.</summary>
    public Response? Response { get; init; }

    /// <summary>The item that it concerns.</summary>
    public Item? Item { get; init; }

    /// <summary>What was thrown.</summary>
    public Exception? Exception { get; init; }

    /// <summary>Why something was dropped, or why the spider closed.</summary>
    public string? Reason { get; init; }
}

/// <summary>The kinds of <see cref="Signal"/>.</summary>
public enum SignalKind
{
    /// <summary>The first signal of a run.</summary>
    EngineStarted,

    /// <summary>Before the login and the first request.</summary>
    SpiderOpened,

    /// <summary>Nothing is left to do. The crawl stays open if the listener schedules a request.</summary>
    SpiderIdle,

    /// <summary>A callback threw.</summary>
    SpiderError,

    /// <summary>
    /// The crawl has ended. The reason is "finished", "shutdown", "error", a limit's name, or what was given to Close.
    /// </summary>
    SpiderClosed,

    /// <summary>The last signal of a run.</summary>
    EngineStopped,

    /// <summary>A request was queued.</summary>
    RequestScheduled,

    /// <summary>A request was turned away: as a duplicate, as off-site, by a limit or by a middleware.</summary>
    RequestDropped,

    /// <summary>A request goes to the network. Each redirect and retry is one.</summary>
    RequestSent,

    /// <summary>A response came from the network.</summary>
    ResponseDownloaded,

    /// <summary>A request's final response has passed the download middleware, whatever its status.</summary>
    ResponseReceived,

    /// <summary>An item has passed the pipelines.</summary>
    ItemScraped,

    /// <summary>A hook or a pipeline dropped an item.</summary>
    ItemDropped,

    /// <summary>A hook or a pipeline threw for an item.</summary>
    ItemFailed,
}
