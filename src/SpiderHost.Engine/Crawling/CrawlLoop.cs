using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Commits what has finished, starts what there is room for, and sleeps, until the crawl is drained or stopped.
/// </summary>
internal sealed class CrawlLoop(
    JobStore store,
    CommitQueue commits,
    InFlightPages pages,
    DownloadBacklog backlog,
    OutageGuard outages,
    StartRequestFeeder starts,
    CloseLimits limits,
    IdleWatcher idle,
    CrawlStop stop,
    WakeSignal wake,
    TimeProvider clock
)
{
    // With no event for this long, all that is queued must be waiting for slow hosts.
    private static readonly TimeSpan StallTime = TimeSpan.FromMilliseconds(200);

    private long _lastBusy;

    /// <summary>Raised on the loop's thread in each round, after the commit and before any page is started.</summary>
    public event Action? Tick;

    /// <summary>How long to sleep when there is nothing to commit.</summary>
    public required TimeSpan PollInterval { get; init; }

    /// <summary>
    /// True while a message queue feeds the crawl, which then waits for a host however long it is down.
    /// </summary>
    public required Func<bool> IsEndless { get; init; }

    public required IncompletePageRequeuer Incomplete { get; init; }

    /// <summary>True if the crawl ended with nothing left to do.</summary>
    public bool IsDrained { get; private set; }

    public Task Run() => DedicatedThread.Run(Loop);

    /// <summary>Wakes the loop only if it could start a page or end, since waking it is costly.</summary>
    public void NoteRoom()
    {
        if (pages.Count == 0 || (store.Waiting > 0 && pages.HasRoom))
            wake.Set();
    }

    private void Loop()
    {
        var isStalled = false;
        while (true)
        {
            // These are read before the commit, because a page hands over its result before it stops being counted.
            var hasPages = pages.Count > 0;
            var startsEnded = starts.HasEnded;
            var isCutOff = stop.Callbacks.IsCancellationRequested;
            commits.CommitIfDue(wantsRequests: store.Waiting == 0, isIdle: !hasPages || isCutOff || limits.CountsItems);
            Tick?.Invoke();

            IsDrained = idle.IsDrained(
                isIdle: !hasPages && startsEnded && store.Unfinished == 0 && !Incomplete.TryRequeue()
            );
            if (IsDrained || isCutOff || (stop.Reason is not null && !hasPages))
                return;
            if (limits.Reached() is { } reason)
                stop.CloseJob(reason);
            StartPages(isStalled || (pages.Count == 0 && outages.HasHostDown));
            outages.Review(pages.HasRoom && commits.IsEmpty);
            StopIfOnlyDownHostsRemain();

            var timeout = commits.IsEmpty ? PollInterval : CommitQueue.Interval;
            isStalled = !wake.Wait(timeout) && timeout >= StallTime;
        }
    }

    private void StopIfOnlyDownHostsRemain()
    {
        if (pages.Count > 0 || !commits.IsEmpty || starts.IsReading || IsEndless() || !outages.HasHostDown)
            _lastBusy = clock.GetTimestamp();
        else if (clock.GetElapsedTime(_lastBusy) > StallTime)
            stop.Close(CrawlStop.HostDown);
    }

    private void StartPages(bool isStalled)
    {
        if (stop.Reason is null)
            starts.ReadIfNeeded(isStalled && pages.HasRoom);
        while (stop.Reason is null && pages.HasRoom && store.Take(HasRoomFor) is { } page)
        {
            pages.Start(page);

            // Items count towards their limit only once they are committed.
            if (limits.CountsItems && !commits.IsEmpty)
                break;
        }
    }

    private bool HasRoomFor(string host) => backlog.HasRoomFor(host) && outages.Admits(host);
}
