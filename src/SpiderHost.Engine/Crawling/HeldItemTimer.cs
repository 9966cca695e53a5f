using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// The items of a page that threw are held until the run ends. A job that a message queue feeds may never end, so there
/// they are released at intervals.
/// </summary>
internal sealed class HeldItemTimer(QueueSources queues, JobStore store, TimeProvider clock)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(10);

    private DateTimeOffset _lastRelease = clock.GetUtcNow();

    public void ReleaseIfDue()
    {
        if (!queues.IsInUse || clock.GetUtcNow() - _lastRelease < Interval)
            return;
        _lastRelease = clock.GetUtcNow();
        store.ReleaseHeldItems(isEnd: false);
    }
}
