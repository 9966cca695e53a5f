namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>When a host's next request may start. Times count from the start of the run.</summary>
internal sealed class HostThrottle
{
    private TimeSpan? _lastStart;
    private TimeSpan _pausedUntil;
    private double _jitter = 1;
    private double? _autoDelay;

    /// <summary>The Crawl-delay of the host's robots.txt, in seconds.</summary>
    public double CrawlDelay { get; set; }

    public TimeSpan Delay(Settings settings)
    {
        var delay = Math.Max(
            settings.DownloadDelay,
            settings.AutoThrottleEnabled ? _autoDelay ?? settings.AutoThrottleStartDelay : 0
        );
        return TimeSpan.FromSeconds(Math.Max(CrawlDelay, settings.RandomizeDownloadDelay ? delay * _jitter : delay));
    }

    public TimeSpan NextStart(Settings settings)
    {
        var afterDelay = _lastStart + Delay(settings) ?? TimeSpan.Zero;
        return afterDelay > _pausedUntil ? afterDelay : _pausedUntil;
    }

    public void Start(TimeSpan now) => (_lastStart, _jitter) = (now, 0.5 + Random.Shared.NextDouble());

    public void PauseUntil(TimeSpan time) => _pausedUntil = time > _pausedUntil ? time : _pausedUntil;

    /// <summary>
    /// Scrapy's rule: move halfway to the delay that keeps the target number in flight, at once if that is longer.
    /// </summary>
    public void Throttle(TimeSpan latency, bool isSuccess, Settings settings)
    {
        var current = _autoDelay ?? settings.AutoThrottleStartDelay;
        var target = latency.TotalSeconds / settings.AutoThrottleTargetConcurrency;
        var delay = Math.Min(Math.Max(target, (current + target) / 2), settings.AutoThrottleMaxDelay);

        // Error pages are quick, and must not speed the crawl up.
        _autoDelay = isSuccess || delay > current ? delay : current;
    }
}
