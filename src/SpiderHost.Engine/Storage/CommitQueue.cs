namespace SpiderHost.Engine.Storage;

/// <summary>Gathers finished pages, so that many share one commit.</summary>
internal sealed class CommitQueue(JobStore store, TimeProvider clock)
{
    /// <summary>How long results may gather while the crawl has other work.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(25);

    private const int MaxResults = 512;

    private readonly Lock _lock = new();
    private List<PageResult> _results = [];
    private TaskCompletionSource _committed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _lastCommit;
    private bool _hasRequests;
    private bool _isAwaited;

    /// <summary>Raised for a result that is the first of a commit, or that may make one due.</summary>
    public event Action? Added;

    public event Action<IReadOnlyList<PageResult>>? Committed;

    public bool IsEmpty => _results.Count == 0;

    /// <summary>Queues a result. The task ends when it is in the store.</summary>
    public Task Add(PageResult result)
    {
        Task committed;
        bool isNews;
        lock (_lock)
        {
            _results.Add(result);
            isNews = _results.Count is 1 or >= MaxResults || result.Requests.Count > 0 || !result.IsLastPiece;
            _hasRequests |= result.Requests.Count > 0;
            _isAwaited |= !result.IsLastPiece;
            committed = _committed.Task;
        }
        if (isNews)
            Added?.Invoke();
        return committed;
    }

    /// <summary>Commits if the results have waited long enough, or if something waits for them.</summary>
    public void CommitIfDue(bool wantsRequests, bool isIdle)
    {
        List<PageResult> results;
        TaskCompletionSource committed;
        lock (_lock)
        {
            var isDue =
                isIdle
                || _isAwaited
                || (wantsRequests && _hasRequests)
                || _results.Count >= MaxResults
                || clock.GetElapsedTime(_lastCommit) >= Interval;
            if (_results.Count == 0 || !isDue)
                return;
            results = _results;
            committed = _committed;
            _results = [];
            _committed = new(TaskCreationOptions.RunContinuationsAsynchronously);
            _hasRequests = false;
            _isAwaited = false;
        }
        store.Commit(results);
        _lastCommit = clock.GetTimestamp();
        committed.SetResult();
        Committed?.Invoke(results);
    }
}
