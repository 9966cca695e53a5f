using System.Collections.Concurrent;
using Serilog;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Names the pages on which the spider's code makes no progress, and gives them up after CallbackTimeout.
/// </summary>
internal sealed class CallbackWatchdog(
    PageCommitter committer,
    CurrentSettings current,
    CrawlStop stop,
    ILogger log,
    TimeProvider clock,
    TimeProvider loopClock
)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan TimeToWarn = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<Page, Watch> _pages = new();
    private long _lastCheck;
    private bool _hasSeenStop;

    public void Add(Page page) => _pages[page] = new Watch();

    public void Remove(Page page) => _pages.TryRemove(page, out _);

    /// <summary>Called in each round of the crawl loop.</summary>
    public void Check()
    {
        var isStopping = stop.Reason is not null;
        if (loopClock.GetElapsedTime(_lastCheck) < Interval && isStopping == _hasSeenStop)
            return;
        _lastCheck = loopClock.GetTimestamp();
        _hasSeenStop = isStopping;

        // While one page holds the spider's thread, the others cannot go on, and are not to blame.
        var isThreadHeld =
            !current.Settings.ParallelCallbacks && _pages.Any(each => each.Value.IsBlockedIn(each.Key.Activity));
        foreach (var (page, watch) in _pages)
        {
            var activity = page.Activity;
            var isBlocked = watch.IsBlockedIn(activity);
            var isIdle =
                !activity.WaitsForEngine
                && activity.Progress == watch.Progress
                && (isBlocked || (activity.IsInCallback && !isThreadHeld));
            watch.Progress = activity.Progress;
            watch.Resumptions = activity.Resumptions;
            if (isIdle && watch.IdleSince is { } since)
                Judge(page, watch, clock.GetElapsedTime(since), isBlocked);
            else
                watch.IdleSince = clock.GetTimestamp();
        }
    }

    private void Judge(Page page, Watch watch, TimeSpan idle, bool isBlocked)
    {
        var timeout = current.Settings.CallbackTimeout;
        if (timeout > 0 && idle.TotalSeconds >= timeout)
        {
            Remove(page);
            committer.Abandon(
                page,
                FormattableString.Invariant($"the callback made no progress for {timeout} s (CallbackTimeout)")
            );
            if (!isBlocked)
                return;
            log.Error(
                "The spider's code does not let go of its thread, so the run stops. "
                    + "Resume the job to go on past that page."
            );
            stop.CutOff(CrawlStop.CallbackStuck);
        }
        else if (_hasSeenStop ? !watch.IsNamedAtStop && idle >= Interval : !watch.IsNamed && idle >= TimeToWarn)
        {
            watch.IsNamed = true;
            watch.IsNamedAtStop = _hasSeenStop;
            log.Warning(
                "The callback {Callback} has made no progress on {Url} for {Seconds:0} s",
                page.Request.Callback ?? "Parse",
                page.Url,
                idle.TotalSeconds
            );
        }
    }

    /// <summary>What a page's activity was at the last check.</summary>
    private sealed class Watch
    {
        public int Progress { get; set; }

        public int Resumptions { get; set; }

        public long? IdleSince { get; set; }

        public bool IsNamed { get; set; }

        public bool IsNamedAtStop { get; set; }

        public bool IsBlockedIn(PageActivity activity) => activity.HoldsThread && activity.Resumptions == Resumptions;
    }
}
