using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

// How pages are downloaded.
public sealed partial class Settings
{
    /// <summary>The most requests that are in flight at once.</summary>
    [Range(1, 100_000)]
    public int ConcurrentRequests { get; set; } = 16;

    /// <summary>The most requests that are in flight to one host.</summary>
    [Range(1, 100_000)]
    public int ConcurrentRequestsPerDomain { get; set; } = 4;

    /// <summary>The minimum time between two requests to one host. The unit is seconds.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double DownloadDelay { get; set; }

    /// <summary>Multiplies each delay by a random factor between 0.5 and 1.5.</summary>
    public bool RandomizeDownloadDelay { get; set; }

    /// <summary>Adjusts each host's delay to its latency, never going below <see cref="DownloadDelay"/>.</summary>
    public bool AutoThrottleEnabled { get; set; }

    /// <summary>The delay that AutoThrottle starts with. The unit is seconds.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double AutoThrottleStartDelay { get; set; } = 5;

    /// <summary>The longest delay that AutoThrottle sets. The unit is seconds.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double AutoThrottleMaxDelay { get; set; } = 60;

    /// <summary>How many requests AutoThrottle aims to keep in flight to each host.</summary>
    [Range(0.01, 100_000)]
    public double AutoThrottleTargetConcurrency { get; set; } = 1;

    /// <summary>Whether robots.txt and its Crawl-delay are obeyed.</summary>
    public bool RobotsTxtObey { get; set; } = true;

    /// <summary>The name to look for in robots.txt. By default it is the name in <see cref="UserAgent"/>.</summary>
    [FixedAtStart]
    public string? RobotsTxtUserAgent { get; set; }

    /// <summary>
    /// The time allowed for one attempt, from connecting to receiving the last byte. The unit is seconds.
    /// </summary>
    [Range(0.01, Day)]
    [Unit(Unit.Seconds)]
    public double DownloadTimeout { get; set; } = 180;

    /// <summary>
    /// The size of the largest response body, after decompression. 0 allows the maximum, which is 1 GB. The unit is
    /// bytes.
    /// </summary>
    [Range(0, MaxPageBytes)]
    [Unit(Unit.Bytes)]
    public int DownloadMaxSize { get; set; } = 64 << 20;

    internal int MaxBodyBytes => DownloadMaxSize > 0 ? DownloadMaxSize : MaxPageBytes;

    /// <summary>Whether failed downloads are retried.</summary>
    public bool RetryEnabled { get; set; } = true;

    /// <summary>How many times a request is retried after its first attempt.</summary>
    [Range(0, 1000)]
    public int RetryTimes { get; set; } = 2;

    /// <summary>The statuses that are retried.</summary>
    public IReadOnlyList<int> RetryHttpCodes { get; set; } = [408, 429, 500, 502, 503, 504, 522, 524];

    /// <summary>
    /// The wait before the first retry. It doubles with each retry, up to a minute, and has random jitter. The unit is
    /// seconds.
    /// </summary>
    [Range(0, 60.0)]
    [Unit(Unit.Seconds)]
    public double RetryDelay { get; set; } = 0.5;

    /// <summary>
    /// After this many network errors, server errors or refusals in a row, a host is paused. 0 turns the circuit
    /// breaker off.
    /// </summary>
    [Range(0, 100_000)]
    public int CircuitBreakerFailures { get; set; } = 25;

    /// <summary>
    /// The length of a failing host's first pause. It doubles each time, up to ten minutes. The unit is seconds.
    /// </summary>
    [Range(0.01, 600)]
    [Unit(Unit.Seconds)]
    public double CircuitBreakerRest { get; set; } = 2;

    /// <summary>After this many pauses in a row, a host counts as down.</summary>
    [Range(0, 100_000)]
    public int CircuitBreakerMaxRests { get; set; } = 5;

    /// <summary>
    /// If this many URLs in a row return the same page, and the queries find nothing on it, it is a block page. 0 turns
    /// the detection of block pages off.
    /// </summary>
    [Range(0, 100_000)]
    public int BlockPageRepeats { get; set; } = 5;

    /// <summary>Whether redirects are followed.</summary>
    public bool RedirectEnabled { get; set; } = true;

    /// <summary>How many redirects one request may follow.</summary>
    [Range(0, 1000)]
    public int RedirectMaxTimes { get; set; } = 20;

    /// <summary>
    /// Whether a redirect may leave the spider's allowed domains. A start request's redirect always may.
    /// </summary>
    public bool RedirectOffsite { get; set; }

    /// <summary>Whether a meta refresh and the Refresh header are followed.</summary>
    public bool MetaRefreshEnabled { get; set; } = true;

    /// <summary>A meta refresh with a longer delay than this is not followed. The unit is seconds.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double MetaRefreshMaxDelay { get; set; } = 100;

    /// <summary>
    /// Whether a script that only sets <c>location</c> to a string literal is followed as a redirect.
    /// </summary>
    public bool ScriptRedirectEnabled { get; set; }

    /// <summary>How many logins in a row may fail before the job stops.</summary>
    [Range(1, 100)]
    public int LoginAttempts { get; set; } = 3;

    /// <summary>A cookies.txt file to load when a run starts.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? CookiesFile { get; set; }

    /// <summary>Whether cookies are stored and sent.</summary>
    public bool CookiesEnabled { get; set; } = true;

    /// <summary>The User-Agent header.</summary>
    public string UserAgent { get; set; } = $"SpiderHost/{typeof(Settings).Assembly.GetName().Version?.ToString(2)}";

    /// <summary>
    /// User-Agent headers to use in rotation, in place of <see cref="UserAgent"/>. Give them as a JSON array, because
    /// they contain commas.
    /// </summary>
    public IReadOnlyList<string> UserAgents { get; set; } = [];

    /// <summary>Whether the Referer header is sent, as a browser would send it.</summary>
    public bool RefererEnabled { get; set; } = true;

    /// <summary>Proxies to use in rotation.</summary>
    public IReadOnlyList<string> Proxies { get; set; } = [];

    /// <summary>A file with more proxies, one on each line.</summary>
    [ReachesFiles]
    public string? ProxiesFile { get; set; }

    /// <summary>
    /// Statuses, besides 407, that take a proxy out of the pool for a while. The request is sent again through another
    /// proxy.
    /// </summary>
    public IReadOnlyList<int> ProxyRestHttpCodes { get; set; } = [];

    /// <summary>How long a proxy that failed stays out of the pool. The unit is seconds.</summary>
    [Range(0, Day)]
    [Unit(Unit.Seconds)]
    public double ProxyRestTime { get; set; } = 60;

    /// <summary>Whether the environment variables http_proxy, https_proxy, all_proxy and no_proxy are used.</summary>
    public bool HttpProxyEnabled { get; set; } = true;

    /// <summary>Whether HTTP/2 is offered to https sites.</summary>
    public bool Http2Enabled { get; set; } = true;

    /// <summary>A file of certificate authorities to trust in addition to the system's.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? CaCertificateFile { get; set; }

    /// <summary>
    /// Whether TLS certificates are verified. Without that, anyone on the network path can read and change the traffic.
    /// </summary>
    [FixedAtStart]
    public bool VerifyCertificates { get; set; } = true;

    /// <summary>Lets a crawl that starts at a public URL go to loopback, private and link-local addresses.</summary>
    public bool AllowPrivateAddresses { get; set; }

    /// <summary>Headers that are added to every request that does not set them itself.</summary>
    public IDictionary<string, string> DefaultRequestHeaders { get; set; } =
        new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["Accept"] = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
            ["Accept-Language"] = "en",
        };

    /// <summary>Statuses outside 2xx that are passed to the callback, and do not count as failures.</summary>
    public IReadOnlyList<int> HttpErrorAllowedCodes { get; set; } = [];

    /// <summary>Passes responses of every status to the callback.</summary>
    public bool HttpErrorAllowAll { get; set; }

    /// <summary>Stores responses on disk, and answers later requests from there.</summary>
    public bool HttpCacheEnabled { get; set; }

    /// <summary>The folder of the HTTP cache.</summary>
    [ReachesFiles]
    public string HttpCacheDir { get; set; } = DataFolder.For("cache", "http");

    /// <summary>
    /// A cached page that is older than this is checked with a conditional request. 0 means that it never expires. The
    /// unit is seconds.
    /// </summary>
    [Range(0, 10_000 * Day)]
    [Unit(Unit.Seconds)]
    public double HttpCacheExpirationSecs { get; set; }

    /// <summary>Checks every cached page with a conditional request, whatever its age.</summary>
    public bool HttpCacheRevalidate { get; set; }

    /// <summary>Answers only from the cache, whatever a page's age. A request that is not cached fails.</summary>
    public bool HttpCacheOffline { get; set; }

    /// <summary>
    /// Is accepted for compatibility with Scrapy. Together with <see cref="HttpCacheEnabled"/>, it has the effect of
    /// <see cref="HttpCacheOffline"/>.
    /// </summary>
    public bool HttpCacheIgnoreMissing { get; set; }

    internal bool IsCacheOnly => HttpCacheOffline || (HttpCacheEnabled && HttpCacheIgnoreMissing);

    internal bool IsOffline => IsCacheOnly || !string.IsNullOrEmpty(ReplayWarc);

    /// <summary>A WARC file to which the crawl's requests and responses are appended.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? SaveWarc { get; set; }

    /// <summary>A WARC file, or a folder or glob of them, that answers every request in place of the network.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? ReplayWarc { get; set; }

    /// <summary>Statuses that are never cached, in addition to those in <see cref="RetryHttpCodes"/>.</summary>
    public IReadOnlyList<int> HttpCacheIgnoreHttpCodes { get; set; } = [];
}
