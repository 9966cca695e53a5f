using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// The heart of a crawl, on a thread of its own: commit what has finished, start what there is room for, wait.
/// </summary>
internal sealed class CrawlLoop : IDisposable
{
    private static readonly TimeSpan MaxSleep = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan MaxHold = TimeSpan.FromMinutes(10);

    private readonly CrawlServices _crawl;
    private readonly StartRequestFeeder _starts;
    private readonly InFlightPages _pages;
    private readonly CloseLimits _limits;
    private readonly FailedPageRequeuer _repairs;
    private readonly object _gate = new();
    private Task? _idleSignal;
    private DateTimeOffset _released;
    private bool _hasNews;

    public CrawlLoop(CrawlServices crawl, StartRequestFeeder starts)
    {
        _crawl = crawl;
        _starts = starts;
        _released = crawl.Clock.GetUtcNow();
        _pages = new InFlightPages(crawl);
        _limits = new CloseLimits(crawl);
        _repairs = new FailedPageRequeuer(crawl);
        crawl.Code.Replaced += Wake;
        _pages.Changed += Wake;
        starts.Changed += Wake;
        crawl.Slots.Freed += Wake;
        crawl.Commits.Added += Wake;
        crawl.Stop.Now.Register(Wake);
    }

    /// <summary>True if the crawl ended with nothing left to do.</summary>
    public bool IsDrained { get; private set; }

    public Task Run() => DedicatedThread.Run(Loop);

    public void Dispose() => _pages.Dispose();

    private void Loop()
    {
        var (store, stop, commits) = (_crawl.Store, _crawl.Stop, _crawl.Commits);
        var isStalled = false;
        while (true)
        {
            // Read before the commit: a page hands over its result before it stops being counted.
            var (hasPages, startsEnded, isCutOff) = (
                _pages.Count > 0,
                _starts.HasEnded,
                stop.Callbacks.IsCancellationRequested
            );
            commits.CommitIfDue(
                wantsRequests: store.Waiting == 0,
                isIdle: !hasPages || isCutOff || _limits.CountsItems
            );
            store.Fleet?.KeepUp();
            _repairs.Requeue();
            ReleaseIfEndless();
            IsDrained = IsOver(isIdle: !hasPages && startsEnded && store.Unfinished == 0);
            if (IsDrained || isCutOff || (stop.Reason is not null && !hasPages))
                return;

            if (_limits.Reached() is { } reason)
                _crawl.Close(reason);
            if (stop.Reason is null)
                _starts.PullIfNeeded(isStalled && _pages.HasRoom);
            while (stop.Reason is null && _pages.HasRoom && store.Take(_pages.HasRoomFor) is { } page)
                _pages.Start(page);
            var hasResults = !commits.IsEmpty;
            isStalled =
                !Sleep(hasResults || store.Fleet is not null ? CommitQueue.Interval : MaxSleep)
                && !hasResults
                && store.Fleet is null;
        }
    }

    // A job that a queue feeds may never end, and the items of pages that threw must not wait for that.
    private void ReleaseIfEndless()
    {
        if (!_crawl.Rows.Queues.IsInUse || _crawl.Clock.GetUtcNow() - _released < MaxHold)
            return;
        _released = _crawl.Clock.GetUtcNow();
        _crawl.Store.ReleaseHeldItems(isEnd: false);
    }

    // Listeners are told each time the crawl runs dry, and it ends once they have added nothing.
    private bool IsOver(bool isIdle)
    {
        if (!isIdle || !_crawl.Signals.HasListeners || _crawl.Stop.Reason is not null)
        {
            _idleSignal = null;
            return isIdle;
        }
        if (_idleSignal is null)
        {
            _crawl.Signals.Send(SignalKind.SpiderIdle);
            _idleSignal = _crawl.Signals.Delivered;
            _idleSignal.GetAwaiter().OnCompleted(Wake);
        }
        return _idleSignal.IsCompleted && _crawl.Commits.IsEmpty;
    }

    /// <summary>False if nothing happened in that time.</summary>
    private bool Sleep(TimeSpan longest)
    {
        lock (_gate)
        {
            var hasNews = _hasNews || Monitor.Wait(_gate, longest);
            _hasNews = false;
            return hasNews;
        }
    }

    private void Wake()
    {
        lock (_gate)
        {
            _hasNews = true;
            Monitor.Pulse(_gate);
        }
    }
}
