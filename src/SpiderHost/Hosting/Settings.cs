using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

/// <summary>
/// How a crawl runs. Later wins: the defaults, spiderhost.json, the spider's <c>Configure</c>, <c>SPIDERHOST_*</c>
/// variables, <c>-s</c>. Durations are in seconds.
/// </summary>
public sealed class Settings
{
    private const double Day = 86_400;

    /// <summary>How many downloads run at once.</summary>
    [Range(1, 100_000)]
    public int ConcurrentRequests { get; set; } = 16;

    /// <summary>How many downloads run at once against one host.</summary>
    [Range(1, 100_000)]
    public int ConcurrentRequestsPerDomain { get; set; } = 4;

    /// <summary>The least time between two requests to one host.</summary>
    [Range(0, Day)]
    public double DownloadDelay { get; set; }

    /// <summary>The time allowed for one attempt, from connecting to the last byte.</summary>
    [Range(0.01, Day)]
    public double DownloadTimeout { get; set; } = 180;

    /// <summary>The largest body in bytes, counted after decompression. 0 allows 1 GB.</summary>
    [Range(0, 1 << 30)]
    public int DownloadMaxSize { get; set; } = 64 << 20;

    /// <summary>Whether failed downloads are tried again.</summary>
    public bool RetryEnabled { get; set; } = true;

    /// <summary>How many more attempts follow a failed one.</summary>
    [Range(0, 1000)]
    public int RetryTimes { get; set; } = 2;

    /// <summary>The statuses that are tried again.</summary>
    public IReadOnlyList<int> RetryHttpCodes { get; set; } = [408, 429, 500, 502, 503, 504, 522, 524];

    /// <summary>The usual wait before the first retry. It doubles each time, with jitter, up to a minute.</summary>
    [Range(0, 60.0)]
    public double RetryDelay { get; set; } = 0.5;

    /// <summary>Whether redirects are followed.</summary>
    public bool RedirectEnabled { get; set; } = true;

    /// <summary>How many redirects one request may follow.</summary>
    [Range(0, 1000)]
    public int RedirectMaxTimes { get; set; } = 20;

    /// <summary>Whether a redirect may leave the spider's domains. A start request's always may.</summary>
    public bool RedirectOffsite { get; set; }

    /// <summary>Whether cookies are kept and sent.</summary>
    public bool CookiesEnabled { get; set; } = true;

    /// <summary>The User-Agent header.</summary>
    public string UserAgent { get; set; } = $"SpiderHost/{typeof(Settings).Assembly.GetName().Version?.ToString(2)}";

    /// <summary>Headers for every request that does not set them itself.</summary>
    public IDictionary<string, string> DefaultRequestHeaders { get; set; } = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
    {
        ["Accept"] = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
        ["Accept-Language"] = "en",
    };

    /// <summary>Statuses outside 2xx that reach the callback.</summary>
    public IReadOnlyList<int> HttpErrorAllowedCodes { get; set; } = [];

    /// <summary>Lets every status reach the callback.</summary>
    public bool HttpErrorAllowAll { get; set; }

    /// <summary>Keeps responses on disk, and answers from there.</summary>
    public bool HttpCacheEnabled { get; set; }

    /// <summary>The folder of the HTTP cache.</summary>
    public string HttpCacheDir { get; set; } = ".spiderhost/cache/http";

    /// <summary>The age at which a cached page is asked for again, with its ETag and date. 0 is never.</summary>
    [Range(0, 10_000 * Day)]
    public double HttpCacheExpirationSecs { get; set; }

    /// <summary>Asks the site each time whether a cached page has changed.</summary>
    public bool HttpCacheRevalidate { get; set; }

    /// <summary>Answers from the cache alone, whatever its age. A page that is not there fails.</summary>
    public bool HttpCacheOffline { get; set; }

    /// <summary>Statuses that are never cached, besides those that are retried.</summary>
    public IReadOnlyList<int> HttpCacheIgnoreHttpCodes { get; set; } = [];

    /// <summary>How many links from a start page the crawl goes. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int DepthLimit { get; set; }

    /// <summary>Taken off a request's priority for each level of depth: 1 crawls strictly breadth-first, -1 depth-first.</summary>
    public int DepthPriority { get; set; }

    /// <summary>The longest URL that is followed. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int UrlLengthLimit { get; set; } = 32_768;

    /// <summary>Ends the crawl after this many items. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderItemCount { get; set; }

    /// <summary>Ends the crawl after this many pages. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderPageCount { get; set; }

    /// <summary>Ends the crawl after this many script errors. 0 is no limit.</summary>
    [Range(0, int.MaxValue)]
    public int CloseSpiderErrorCount { get; set; }

    /// <summary>Ends the crawl after this time. 0 is no limit.</summary>
    [Range(0, 40 * Day)]
    public double CloseSpiderTimeout { get; set; }

    /// <summary>The share of requests that may fail, with no OnFailure to take them, before the run exits with 1.</summary>
    [Range(0, 1.0)]
    public double MaxFailedShare { get; set; } = 0.1;

    /// <summary>A finished job with fewer items exits with 1.</summary>
    [Range(0, int.MaxValue)]
    public int MinItemCount { get; set; }

    /// <summary>How far a field's fill rate may fall against the last good job before the run exits with 1. 1 allows any fall.</summary>
    [Range(0, 1.0)]
    public double MaxFillRateDrop { get; set; } = 0.3;

    /// <summary>The largest page, in bytes, that is kept when its callback throws. A larger one is downloaded again.</summary>
    [Range(0, 1 << 30)]
    public int KeptPageMaxSize { get; set; } = 16 << 20;

    /// <summary>Extensions from plugins to use, by the names of their classes.</summary>
    public IReadOnlyList<string> Extensions { get; set; } = [];

    /// <summary>Lets callbacks run at the same moment on several cores. The script must then lock its own fields.</summary>
    [FixedAtStart]
    public bool ParallelCallbacks { get; set; }

    /// <summary>Puts an apostrophe before CSV text that a spreadsheet would run as a formula.</summary>
    [FixedAtStart]
    public bool CsvEscapeFormulas { get; set; } = true;

    /// <summary>The least level that is logged.</summary>
    public LogLevel LogLevel { get; set; } = LogLevel.Info;
}

/// <summary>How much is logged, under Scrapy's names.</summary>
public enum LogLevel
{
    /// <summary>Every page and every dropped request.</summary>
    Debug,

    /// <summary>Progress, and all that follows.</summary>
    Info,

    /// <summary>Failed requests and values that did not convert, and all that follows.</summary>
    Warning,

    /// <summary>Script and output errors.</summary>
    Error,

    /// <summary>Only what ends the run.</summary>
    Critical,
}
