using Serilog;

namespace SpiderHost;

/// <summary>The running crawl, for extensions. One that a setting names gets it if its constructor takes it.</summary>
public interface ICrawl
{
    /// <summary>The name that the spider is run by.</summary>
    string SpiderName { get; }

    /// <summary>What was given with <c>-a</c>.</summary>
    IReadOnlyDictionary<string, string> Arguments { get; }

    /// <summary>The settings in force.</summary>
    Settings Settings { get; }

    /// <summary>The crawl's log.</summary>
    ILogger Log { get; }

    /// <summary>The job's statistics.</summary>
    Stats Stats { get; }

    /// <summary>Values that are stored with the job.</summary>
    SpiderState State { get; }

    /// <summary>
    /// A value from the environment or <c>.env</c>. Logs, stores and caches hold its name in its place.
    /// </summary>
    string Secret(string name);

    /// <summary>
    /// Downloads a page at once, past the queue and the duplicate filter. It throws <see cref="FetchException"/> on
    /// failure.
    /// </summary>
    Task<Response> Fetch(Request request);

    /// <summary>Queues a request from outside a callback, as one more start request.</summary>
    void Schedule(Request request);

    /// <summary>Ends the crawl once the pages in flight are done.</summary>
    void Close(string reason);
}
