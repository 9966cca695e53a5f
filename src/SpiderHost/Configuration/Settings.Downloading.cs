using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

// How pages are downloaded.
public sealed partial class Settings
{
    /// <summary>How many downloads run at once.</summary>
    [Range(1, 100_000)]
    public int ConcurrentRequests { get; set; } = 16;

    /// <summary>How many downloads run at once against one host.</summary>
    [Range(1, 100_000)]
    public int ConcurrentRequestsPerDomain { get; set; } = 4;

    /// <summary>The least time between two requests to one host.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double DownloadDelay { get; set; }

    /// <summary>Makes each delay between half and one and a half times its length.</summary>
    public bool RandomizeDownloadDelay { get; set; }

    /// <summary>Fits each host's delay to how fast it answers, never going below <see cref="DownloadDelay"/>.</summary>
    public bool AutoThrottleEnabled { get; set; }

    /// <summary>The delay that AutoThrottle starts with.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double AutoThrottleStartDelay { get; set; } = 5;

    /// <summary>The longest delay that AutoThrottle sets.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double AutoThrottleMaxDelay { get; set; } = 60;

    /// <summary>How many requests AutoThrottle aims to keep in flight to each host.</summary>
    [Range(0.01, 100_000)]
    public double AutoThrottleTargetConcurrency { get; set; } = 1;

    /// <summary>Whether robots.txt and its Crawl-delay are obeyed.</summary>
    public bool RobotsTxtObey { get; set; } = true;

    /// <summary>The name to look for in robots.txt. By default it is the one in <see cref="UserAgent"/>.</summary>
    [FixedAtStart]
    public string? RobotsTxtUserAgent { get; set; }

    /// <summary>The time allowed for one attempt, from connecting to the last byte.</summary>
    [Range(0.01, Day)]
    [Unit(Unit.Seconds)]
    public double DownloadTimeout { get; set; } = 180;

    /// <summary>The largest body in bytes, counted after decompression. 0 allows 1 GB.</summary>
    [Range(0, MaxPageBytes)]
    [Unit(Unit.Bytes)]
    public int DownloadMaxSize { get; set; } = 64 << 20;

    internal int MaxBodyBytes => DownloadMaxSize > 0 ? DownloadMaxSize : MaxPageBytes;

    /// <summary>Whether failed downloads are tried again.</summary>
    public bool RetryEnabled { get; set; } = true;

    /// <summary>How many more attempts follow a failed one.</summary>
    [Range(0, 1000)]
    public int RetryTimes { get; set; } = 2;

    /// <summary>The statuses that are tried again.</summary>
    public IReadOnlyList<int> RetryHttpCodes { get; set; } = [408, 429, 500, 502, 503, 504, 522, 524];

    /// <summary>The usual wait before the first retry. It doubles each time, with jitter, up to a minute.</summary>
    [Range(0, 60.0)]
    [Unit(Unit.Seconds)]
    public double RetryDelay { get; set; } = 0.5;

    /// <summary>
    /// How many network faults, server errors or refusals in a row make a host rest. 0 never rests one.
    /// </summary>
    [Range(0, 100_000)]
    public int CircuitBreakerFailures { get; set; } = 25;

    /// <summary>A failing host's first rest. It doubles each time, up to ten minutes.</summary>
    [Range(0.01, 600)]
    [Unit(Unit.Seconds)]
    public double CircuitBreakerRest { get; set; } = 2;

    /// <summary>After this many rests in a row, a host counts as down.</summary>
    [Range(0, 100_000)]
    public int CircuitBreakerMaxRests { get; set; } = 5;

    /// <summary>
    /// How many URLs in a row must give the same page, with nothing for the queries, to make it a block page. 0 looks
    /// for none.
    /// </summary>
    [Range(0, 100_000)]
    public int BlockPageRepeats { get; set; } = 5;

    /// <summary>Whether redirects are followed.</summary>
    public bool RedirectEnabled { get; set; } = true;

    /// <summary>How many redirects one request may follow.</summary>
    [Range(0, 1000)]
    public int RedirectMaxTimes { get; set; } = 20;

    /// <summary>Whether a redirect may leave the spider's domains. A start request's always may.</summary>
    public bool RedirectOffsite { get; set; }

    /// <summary>Whether a meta refresh and the Refresh header are followed.</summary>
    public bool MetaRefreshEnabled { get; set; } = true;

    /// <summary>A refresh with a longer delay is not followed.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double MetaRefreshMaxDelay { get; set; } = 100;

    /// <summary>Whether a script that only sets <c>location</c> to a plain string is followed.</summary>
    public bool ScriptRedirectEnabled { get; set; }

    /// <summary>How many logins in a row may fail before the job ends.</summary>
    [Range(1, 100)]
    public int LoginAttempts { get; set; } = 3;

    /// <summary>A cookies.txt file to read when a run starts.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? CookiesFile { get; set; }

    /// <summary>Whether cookies are kept and sent.</summary>
    public bool CookiesEnabled { get; set; } = true;

    /// <summary>The User-Agent header.</summary>
    public string UserAgent { get; set; } = $"SpiderHost/{typeof(Settings).Assembly.GetName().Version?.ToString(2)}";

    /// <summary>
    /// User-Agent headers to use in turn, in place of <see cref="UserAgent"/>. Give them as JSON, since they hold
    /// commas.
    /// </summary>
    public IReadOnlyList<string> UserAgents { get; set; } = [];

    /// <summary>Whether the Referer header is sent, as a browser would.</summary>
    public bool RefererEnabled { get; set; } = true;

    /// <summary>Proxies to use in turn.</summary>
    public IReadOnlyList<string> Proxies { get; set; } = [];

    /// <summary>A file with further proxies, one on each line.</summary>
    [ReachesFiles]
    public string? ProxiesFile { get; set; }

    /// <summary>Statuses that rest the proxy which got them, besides 407. The request goes through another.</summary>
    public IReadOnlyList<int> ProxyRestHttpCodes { get; set; } = [];

    /// <summary>How long a proxy that failed is left out.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double ProxyRestTime { get; set; } = 60;

    /// <summary>Whether the variables http_proxy, https_proxy, all_proxy and no_proxy count.</summary>
    public bool HttpProxyEnabled { get; set; } = true;

    /// <summary>Whether HTTP/2 is offered to https sites.</summary>
    public bool Http2Enabled { get; set; } = true;

    /// <summary>A file of certificates to trust beside the system's.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? CaCertificateFile { get; set; }

    /// <summary>
    /// Whether certificates are checked. Without that, anyone on the way can read and change the traffic.
    /// </summary>
    [FixedAtStart]
    public bool VerifyCertificates { get; set; } = true;

    /// <summary>Lets a crawl that starts at a public URL go to loopback, private and link-local addresses.</summary>
    public bool AllowPrivateAddresses { get; set; }

    /// <summary>Headers for every request that does not set them itself.</summary>
    public IDictionary<string, string> DefaultRequestHeaders { get; set; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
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
    [ReachesFiles]
    public string HttpCacheDir { get; set; } = DataFolder.For("cache", "http");

    /// <summary>The age at which a cached page is asked for again, with its ETag and date. 0 is never.</summary>
    [Range(0, 10_000 * Day)]
    [Unit(Unit.Seconds)]
    public double HttpCacheExpirationSecs { get; set; }

    /// <summary>Asks the site each time whether a cached page has changed.</summary>
    public bool HttpCacheRevalidate { get; set; }

    /// <summary>Answers from the cache alone, whatever its age. A page that is not there fails.</summary>
    public bool HttpCacheOffline { get; set; }

    /// <summary>
    /// Scrapy's name: together with <see cref="HttpCacheEnabled"/>, it means <see cref="HttpCacheOffline"/>.
    /// </summary>
    public bool HttpCacheIgnoreMissing { get; set; }

    internal bool IsCacheOnly => HttpCacheOffline || (HttpCacheEnabled && HttpCacheIgnoreMissing);

    internal bool IsOffline => IsCacheOnly || !string.IsNullOrEmpty(ReplayWarc);

    /// <summary>A WARC file that the crawl's requests and responses are added to.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? SaveWarc { get; set; }

    /// <summary>A WARC file, or a glob of them, that answers every request in place of the network.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? ReplayWarc { get; set; }

    /// <summary>Statuses that are never cached, besides those that are retried.</summary>
    public IReadOnlyList<int> HttpCacheIgnoreHttpCodes { get; set; } = [];
}
