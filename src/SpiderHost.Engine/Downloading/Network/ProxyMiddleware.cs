using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// Chooses a request's proxy: its own, else the pool's next that is not resting, else the environment's.
/// </summary>
internal sealed class ProxyMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    // If the site itself is down, every proxy fails, and a large pool should not be gone through for one request.
    private const int MaxProxiesPerAttempt = 5;

    private readonly Dictionary<string, DateTimeOffset> _restingUntil = [];
    private readonly SettingsCache<string[]> _exempt = new(crawl, _ =>
        (Variable(crawl, "no_proxy") ?? "").ToLowerInvariant().Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
    );

    private readonly SettingsCache<(string? Http, string? Https)> _fromEnvironment = new(crawl, _ =>
        (
            Variable(crawl, "http_proxy") ?? Variable(crawl, "all_proxy"),
            Variable(crawl, "https_proxy") ?? Variable(crawl, "all_proxy")
        )
    );
    private int _turn = -1;

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var settings = crawl.Settings;
        if (request.Proxy is not null || settings.Proxies.Count == 0)
            return await next(
                request with
                {
                    Proxy = (request.Proxy ?? FromEnvironment(request.Address)) is { Length: > 0 } chosen
                        ? chosen
                        : null,
                }
            );

        for (var tried = 1; ; tried++)
        {
            var proxy = Next(settings.Proxies);
            var mayTryAnother = tried < MaxProxiesPerAttempt && !request.DontRetry;
            try
            {
                var response = await next(request with { Proxy = proxy });
                var isRefused = response.Status == 407 || settings.ProxyRestHttpCodes.Contains(response.Status);
                if (!isRefused || !Rest(proxy, $"HTTP {response.Status}") || !mayTryAnother)
                    return response;
            }
            catch (FetchException error)
                when (error.Failure.Kind is FailureKind.Connection or FailureKind.Timeout or FailureKind.Dns)
            {
                if (!Rest(proxy, error.Failure.Message) || !mayTryAnother)
                    throw;
            }
        }
    }

    private static string? Variable(CrawlServices crawl, string name) =>
        crawl.Plan.Environment(name) is { Length: > 0 } value ? value
        : crawl.Plan.Environment(name.ToUpperInvariant()) is { Length: > 0 } upper ? upper
        : null;

    private string? FromEnvironment(WebUrl url) =>
        crawl.Settings.HttpProxyEnabled
        && (url.Scheme == "https" ? _fromEnvironment.Value.Https : _fromEnvironment.Value.Http) is { } proxy
        && !_exempt.Value.Any(entry =>
            entry == "*"
            || url.IsWithin(entry.TrimStart('*', '.'))
            || (
                System.Net.IPNetwork.TryParse(entry, out var network)
                && System.Net.IPAddress.TryParse(url.Host, out var address)
                && network.Contains(address)
            )
        )
            ? proxy
            : null;

    /// <summary>When all are resting, the one whose rest ends first.</summary>
    private string Next(IReadOnlyList<string> pool)
    {
        lock (_restingUntil)
        {
            for (var step = 0; step < pool.Count; step++)
            {
                if (pool[_turn = (_turn + 1) % pool.Count] is var proxy && IsAwake(proxy))
                    return proxy;
            }
            return pool.MinBy(proxy => _restingUntil[proxy])!;
        }
    }

    /// <summary>True if another proxy is awake.</summary>
    private bool Rest(string proxy, string cause)
    {
        lock (_restingUntil)
        {
            if (IsAwake(proxy))
            {
                crawl.Stats.Increment("proxy/rest_count");
                crawl.Log.Warning(
                    "The proxy {Proxy} is rested for {Seconds} s after: {Cause}",
                    Proxy.Shown(proxy),
                    crawl.Settings.ProxyRestTime,
                    cause
                );
            }
            _restingUntil[proxy] = crawl.Clock.GetUtcNow().AddSeconds(crawl.Settings.ProxyRestTime);
            return crawl.Settings.Proxies.Any(other => other != proxy && IsAwake(other));
        }
    }

    private bool IsAwake(string proxy) => _restingUntil.GetValueOrDefault(proxy) <= crawl.Clock.GetUtcNow();
}
