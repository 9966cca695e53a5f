using Serilog;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// Chooses a request's proxy: its own, else the pool's next that is not resting, else the environment's.
/// </summary>
internal sealed class ProxyMiddleware(
    Func<string, string?> environment,
    CurrentSettings current,
    Stats stats,
    ILogger log,
    TimeProvider clock
) : IDownloadMiddleware
{
    // If the site itself is down, every proxy fails, and a large pool should not be gone through for one request.
    private const int MaxProxiesPerAttempt = 5;

    private readonly Dictionary<string, DateTimeOffset> _restingUntil = [];
    private readonly SettingsCache<EnvironmentProxies> _fromEnvironment = new(current, _ => new(environment));
    private int _turn = -1;

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var settings = current.Settings;
        if (request.Proxy is null && settings.Proxies.Count > 0)
            return DownloadThroughPool(request, next, settings);

        var chosen = request.Proxy ?? (settings.HttpProxyEnabled ? _fromEnvironment.Value.For(request.Address) : null);
        return next(chosen is null ? request : request with { Proxy = chosen == "" ? null : chosen });
    }

    private async Task<Response> DownloadThroughPool(Request request, Downloader next, Settings settings)
    {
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
                when (error.Failure.Kind
                        is FailureKind.Connection
                            or FailureKind.Timeout
                            or FailureKind.Dns
                            or FailureKind.Blocked
                )
            {
                if (!Rest(proxy, error.Failure.Message) || !mayTryAnother)
                    throw;
            }
        }
    }

    /// <summary>The next available proxy or, when all are resting, the one whose rest ends first.</summary>
    private string Next(IReadOnlyList<string> pool)
    {
        lock (_restingUntil)
        {
            for (var step = 0; step < pool.Count; step++)
            {
                _turn = (_turn + 1) % pool.Count;
                if (IsAvailable(pool[_turn]))
                    return pool[_turn];
            }
            return pool.MinBy(proxy => _restingUntil[proxy])!;
        }
    }

    /// <summary>Rests a proxy, and tells whether another one is available.</summary>
    private bool Rest(string proxy, string cause)
    {
        lock (_restingUntil)
        {
            if (IsAvailable(proxy))
            {
                stats.Increment("proxy/rest_count");
                log.Warning(
                    "The proxy {Proxy} is rested for {Seconds} s after: {Cause}",
                    Proxy.WithoutCredential(proxy),
                    current.Settings.ProxyRestTime,
                    cause
                );
            }
            _restingUntil[proxy] = clock.GetUtcNow().AddSeconds(current.Settings.ProxyRestTime);
            return current.Settings.Proxies.Any(other => other != proxy && IsAvailable(other));
        }
    }

    private bool IsAvailable(string proxy) => _restingUntil.GetValueOrDefault(proxy) <= clock.GetUtcNow();
}
