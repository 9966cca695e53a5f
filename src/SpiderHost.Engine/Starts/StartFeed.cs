using System.Diagnostics;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Starts;

/// <summary>
/// Pulls start requests in small batches, only while the queue is short, so that they may be endless. After a reload,
/// those that had not finished start again on the new code, through the duplicate filter.
/// </summary>
internal sealed class StartFeed(CrawlServices crawl, bool isComplete)
{
    private const int BatchSize = 256;
    private const int MostAheadOfSlowHosts = 50_000;

    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(100);

    private Source? _source;
    private int _pulled;
    private int _threwIn = -1;
    private volatile bool _isBusy;

    public event Action? Changed;

    /// <summary>Every start request is in the store.</summary>
    public bool IsComplete { get; private set; } = isComplete;

    public bool HasThrown => _threwIn == crawl.Code.Current.Number;

    public bool HasEnded => !_isBusy && (IsComplete || HasThrown);

    /// <param name="isStalled">
    /// Slots are free, but all that is queued is for slow hosts, and later requests may be for others.
    /// </param>
    public async void PullIfNeeded(bool isStalled)
    {
        if (
            _isBusy
            || HasEnded
            || crawl.Store.Waiting
                >= Math.Max(isStalled ? MostAheadOfSlowHosts : BatchSize, 4 * crawl.Settings.ConcurrentRequests)
        )
            return;
        _isBusy = true;
        await crawl.Code.Current.Run(Pull);
        _isBusy = false;
        Changed?.Invoke();
    }

    private async Task Pull()
    {
        var batch = new PageResult(null);
        var hasMore = true;
        var code = crawl.Code.Hold();
        try
        {
            if (_source?.Code != code)
            {
                await Close();
                _source = Open(code);
            }
            var started = Stopwatch.GetTimestamp();
            for (
                var count = 0;
                hasMore && batch.Requests.Count < BatchSize && (count == 0 || Stopwatch.GetElapsedTime(started) < BatchTime);
                count++
            )
            {
                // What has come so far does not wait for a slow source.
                var next = _source.Requests.MoveNextAsync();
                if (!next.IsCompleted && batch.Requests.Count > 0)
                {
                    started = 0;
                    _ = crawl.Commits.Add(Interlocked.Exchange(ref batch, new PageResult(null)));
                }
                if ((hasMore = await next) && _source.Requests.Current is { } request)
                    _source.Filter.AddStart(request, batch);
            }
            if (!(hasMore &= crawl.Plan.Sample is null || (_pulled += batch.Requests.Count + 1) < BatchSize))
                await Close();
        }
        catch (Exception error)
        {
            _threwIn = code.Number;
            if (error is MissingArgumentException && code.Number == 0)
                crawl.Stop.Fail(error);
            else if (error is not OperationCanceledException || crawl.Stop.Reason is null)
                FailureReport.RecordScriptError(crawl, error, "in the start requests");
        }
        code.Release();
        await crawl.Commits.Add(batch);
        IsComplete = !hasMore;
    }

    private Source Open(Generation code)
    {
        var requests = code.Extensions.SpiderMiddleware.Aggregate(StartList.Expand(code.Spider.Start(), crawl), (rest, step) =>
            step.ProcessStart(rest)
        );
        var source = new Source(code, requests.GetAsyncEnumerator(crawl.Stop.Now), new RequestFilter(crawl, code, source: 0));
        code.Hold();
        return source;
    }

    private async Task Close()
    {
        if (Interlocked.Exchange(ref _source, null) is not { } source)
            return;
        try
        {
            await source.Requests.DisposeAsync();
        }
        finally
        {
            source.Code.Release();
        }
    }

    private sealed record Source(Generation Code, IAsyncEnumerator<Request> Requests, RequestFilter Filter);
}
