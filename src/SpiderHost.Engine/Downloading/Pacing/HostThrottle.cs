namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>When a host's next request may start. Times count from the start of the run.</summary>
internal sealed class HostThrottle
{
    private TimeSpan? _lastStart;
    private TimeSpan _pausedUntil;
    private double _spread = 1;
    private double? _throttle;

    /// <summary>The Crawl-delay of the host's robots.txt, in seconds.</summary>
    public double CrawlDelay { get; set; }

    public TimeSpan Delay(Settings settings)
    {
        var delay = Math.Max(
            settings.DownloadDelay,
            settings.AutoThrottleEnabled ? _throttle ?? settings.AutoThrottleStartDelay : 0
        );
        return TimeSpan.FromSeconds(Math.Max(CrawlDelay, settings.RandomizeDownloadDelay ? delay * _spread : delay));
    }

    public TimeSpan NextStart(Settings settings) =>
        (_lastStart + Delay(settings) ?? TimeSpan.Zero) is var next && next > _pausedUntil ? next : _pausedUntil;

    public void Start(TimeSpan now) => (_lastStart, _spread) = (now, 0.5 + Random.Shared.NextDouble());

    public void PauseUntil(TimeSpan time) => _pausedUntil = time > _pausedUntil ? time : _pausedUntil;

    /// <summary>
    /// Scrapy's rule: move halfway to the delay that keeps the target number in flight, at once if that is longer.
    /// </summary>
    public void Throttle(TimeSpan latency, bool isSuccess, Settings settings)
    {
        var current = _throttle ?? settings.AutoThrottleStartDelay;
        var target = latency.TotalSeconds / settings.AutoThrottleTargetConcurrency;
        var delay = Math.Min(Math.Max(target, (current + target) / 2), settings.AutoThrottleMaxDelay);

        // Error pages are quick, and must not speed the crawl up.
        _throttle = isSuccess || delay > current ? delay : current;
    }
}
