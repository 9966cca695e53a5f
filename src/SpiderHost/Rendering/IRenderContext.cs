using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Logins;
using SpiderHost.Urls;

namespace SpiderHost.Rendering;

/// <summary>What a browser may use of the crawl that it renders pages for.</summary>
internal interface IRenderContext
{
    Settings Settings { get; }

    TimeProvider Clock { get; }

    ILogger Log { get; }

    Stats Stats { get; }

    CrawlDiagnostics Diagnostics { get; }

    /// <summary>A private folder for files that do not outlast the run.</summary>
    string ScratchFolder { get; }

    bool IsStopping { get; }

    string? GetEnvironmentVariable(string name);

    /// <summary>Downloads what a page asks for, through the built-in middleware but not the spider's.</summary>
    Task<Response> Download(Request request, CancellationToken cancellation);

    ICookieJar CookiesOf(string session);

    /// <summary>False if the request may not go on to this URL, because it is off-site.</summary>
    bool IsOnSite(Request request, WebUrl url);

    /// <summary>Takes no more of a host's requests from the queue until the result is disposed.</summary>
    IDisposable PauseScheduling(string host);

    /// <summary>Fails the whole crawl. Throw the result, so that the current page stays queued.</summary>
    OperationCanceledException Abort(Exception error);
}
