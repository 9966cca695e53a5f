using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Crawling;

/// <summary>Pulls start requests in small batches, only while the queue is short, so that they may be endless.</summary>
internal sealed class StartFeed(CrawlServices crawl, bool isDone)
{
    private const int BatchSize = 256;

    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(100);

    private IAsyncEnumerator<Request>? _requests;
    private volatile bool _isBusy;

    public event Action? Changed;

    /// <summary>Every start request is in the store.</summary>
    public bool IsComplete { get; private set; } = isDone;

    public bool HasEnded => !_isBusy && (IsComplete || HasThrown);

    private bool HasThrown { get; set; }

    public async void PullIfNeeded()
    {
        if (_isBusy || HasEnded || crawl.Store.Waiting >= Math.Max(BatchSize, 4 * crawl.Settings.ConcurrentRequests))
            return;
        _isBusy = true;
        var code = crawl.Current;
        await crawl.Callbacks.Run(code.Settings, () => Pull(code));
        _isBusy = false;
        Changed?.Invoke();
    }

    private async Task Pull(Generation code)
    {
        var batch = new PageResult(null);
        var hasMore = true;
        try
        {
            _requests ??= code.Spider.Start().GetAsyncEnumerator(crawl.Stop.Now);
            var filter = new RequestFilter(crawl, code);
            var started = crawl.Clock.GetTimestamp();
            for (var count = 0; hasMore && count < BatchSize && crawl.Clock.GetElapsedTime(started) < BatchTime; count++)
            {
                // What has come so far does not wait for a slow source.
                var next = _requests.MoveNextAsync();
                if (!next.IsCompleted && batch.Requests.Count > 0)
                    _ = crawl.Commits.Add(Interlocked.Exchange(ref batch, new PageResult(null)));
                if ((hasMore = await next) && _requests.Current is { } request)
                    filter.AddStart(request, batch);
            }
            if (!hasMore)
                await _requests.DisposeAsync();
        }
        catch (Exception error)
        {
            HasThrown = true;
            if (error is MissingArgumentException)
                crawl.Stop.Fail(error);
            else if (error is not OperationCanceledException || crawl.Stop.Reason is null)
                FailureReport.RecordScriptError(crawl, error, "in the start requests");
        }
        await crawl.Commits.Add(batch);
        IsComplete = !hasMore;
    }
}
