namespace SpiderHost.Engine.Crawling;

/// <summary>The heart of a crawl, on a thread of its own: commit what has finished, start what there is room for, wait.</summary>
internal sealed class CrawlLoop : IDisposable
{
    private static readonly TimeSpan LongestSleep = TimeSpan.FromMilliseconds(200);

    private readonly CrawlServices _crawl;
    private readonly StartFeed _starts;
    private readonly PagesInHand _pages;
    private readonly CloseLimits _limits;
    private readonly Repairs _repairs;
    private readonly object _gate = new();
    private bool _hasNews;

    public CrawlLoop(CrawlServices crawl, StartFeed starts)
    {
        _crawl = crawl;
        _starts = starts;
        _pages = new PagesInHand(crawl);
        _limits = new CloseLimits(crawl);
        _repairs = new Repairs(crawl);
        crawl.Code.Replaced += Wake;
        _pages.Changed += Wake;
        starts.Changed += Wake;
        crawl.Slots.Freed += Wake;
        crawl.Commits.Added += Wake;
        crawl.Stop.Now.Register(Wake);
    }

    /// <summary>True if the crawl ended with nothing left to do.</summary>
    public bool IsDrained { get; private set; }

    public Task Run() => Task.Factory.StartNew(Loop, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Dispose() => _pages.Dispose();

    private void Loop()
    {
        var (store, stop, commits) = (_crawl.Store, _crawl.Stop, _crawl.Commits);
        while (true)
        {
            // Read before the commit: a page hands over its result before it stops being counted.
            var (hasPages, startsEnded, isCutOff) = (_pages.Count > 0, _starts.HasEnded, stop.Callbacks.IsCancellationRequested);
            commits.CommitIfDue(wantsRequests: store.Waiting == 0, isIdle: !hasPages || isCutOff || _limits.CountsItems);
            _repairs.Requeue();
            IsDrained = !hasPages && startsEnded && store.Unfinished == 0;
            if (IsDrained || isCutOff || (stop.Reason is not null && !hasPages))
                return;

            if (_limits.Reached() is { } reason)
                stop.Close(reason);
            if (stop.Reason is null)
                _starts.PullIfNeeded();
            while (stop.Reason is null && _pages.HasRoom && store.Take(_pages.HasRoomFor) is { } page)
                _pages.Start(page);
            Sleep(commits.IsEmpty ? LongestSleep : CommitQueue.Interval);
        }
    }

    private void Sleep(TimeSpan longest)
    {
        lock (_gate)
        {
            if (!_hasNews)
                Monitor.Wait(_gate, longest);
            _hasNews = false;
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
