using System.Collections.Concurrent;
using System.Diagnostics;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// Pulls start requests in small batches, only while the queue is short, so that they may be endless. After a reload,
/// those that had not finished start again on the new code, through the duplicate filter.
/// </summary>
internal sealed class StartRequestFeeder(CrawlServices crawl, bool isComplete)
{
    private const int BatchSize = 256;
    private const int MaxAheadOfSlowHosts = 50_000;
    private const string Duty = "starts";

    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan AskToLeadEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan MaxWaitForQueue = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<Task, bool> _acknowledging = new();
    private Source? _source;
    private int _pulled;
    private int _threwIn = -1;
    private volatile bool _isBusy;
    private long _askedToLead;

    public event Action? Changed;

    /// <summary>Every start request is in the store.</summary>
    public bool IsComplete { get; private set; } = isComplete;

    /// <summary>Ends when the messages whose requests are stored have been acknowledged.</summary>
    public Task Acknowledged =>
        Task.WhenAll(_acknowledging.Keys).WaitAsync(MaxWaitForQueue).ContinueWith(_ => { }, TaskScheduler.Default);

    public bool HasThrown => _threwIn == crawl.Code.Current.Number;

    public bool HasEnded => !_isBusy && (IsComplete || HasThrown);

    /// <param name="isStalled">
    /// Slots are free, but all that is queued is for slow hosts, and later requests may be for others.
    /// </param>
    public async void PullIfNeeded(bool isStalled)
    {
        // What a job takes from a queue is lost to the other readers, so it takes only what it is about to crawl.
        var most = crawl.Rows.Queues.IsInUse
            ? crawl.Settings.ConcurrentRequests
            : Math.Max(isStalled ? MaxAheadOfSlowHosts : BatchSize, 4 * crawl.Settings.ConcurrentRequests);
        if (_isBusy || HasEnded || crawl.Store.Waiting >= most)
            return;
        _isBusy = true;
        try
        {
            if (!IsOwnDuty())
                return;
            await crawl.Code.Current.Run(Pull);
        }
        catch (IOException error)
        {
            crawl.Stop.Fail(new UsageException(error.Message));
        }
        finally
        {
            _isBusy = false;
        }
        Changed?.Invoke();
    }

    // One worker reads the start requests. If it dies, the next reads them from the top, through the duplicate filter.
    private bool IsOwnDuty()
    {
        if (crawl.Store.Fleet is not { } fleet)
            return true;
        if (Stopwatch.GetElapsedTime(_askedToLead) < AskToLeadEvery)
            return false;
        var leads = fleet.TryLead(Duty);
        _askedToLead = leads ? 0 : Stopwatch.GetTimestamp();
        IsComplete = crawl.Store.Read(Duty) is not null;
        return leads && !IsComplete;
    }

    private Task Store(PageResult batch, List<Func<Task>> acknowledgements)
    {
        var stored = crawl.Commits.Add(batch);
        if (acknowledgements.Count > 0)
        {
            var acknowledging = Acknowledge(stored, acknowledgements);
            _acknowledging[acknowledging] = true;
            acknowledging.ContinueWith(done => _acknowledging.TryRemove(done, out _), TaskScheduler.Default);
        }
        return stored;
    }

    private async Task Acknowledge(Task stored, List<Func<Task>> acknowledgements)
    {
        await stored.ConfigureAwait(false);
        crawl.Store.Sync();
        await Task.WhenAll(acknowledgements.Select(acknowledge => acknowledge())).ConfigureAwait(false);
    }

    private async Task Pull()
    {
        var batch = new PageResult(null);
        var (hasMore, queues) = (true, crawl.Rows.Queues);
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
                hasMore
                    && batch.Requests.Count < (queues.IsInUse ? crawl.Settings.ConcurrentRequests : BatchSize)
                    && (count == 0 || Stopwatch.GetElapsedTime(started) < BatchTime);
                count++
            )
            {
                // What has come so far does not wait for a slow source.
                var next = _source.Requests.MoveNextAsync();
                if (
                    !next.IsCompleted
                    && queues.TakeAcknowledgements() is var due
                    && batch.Requests.Count + due.Count > 0
                )
                {
                    started = 0;
                    _ = Store(Interlocked.Exchange(ref batch, new PageResult(null)), due);
                }
                if ((hasMore = await next) && _source.Requests.Current is { } request)
                    _source.Filter.AddStart(request, batch);
                queues.NoteDealtWith();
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
                FailureRecorder.RecordScriptError(crawl, error, "in the start requests");
        }
        code.Release();
        await Store(batch, queues.TakeAcknowledgements());
        if (!hasMore && crawl.Store.Fleet is not null)
            crawl.Store.Write(Duty, new Item { ["isComplete"] = true });
        IsComplete = !hasMore;
    }

    private Source Open(Generation code)
    {
        var requests = code.Extensions.SpiderMiddleware.Aggregate(
            StartList.Expand(code.Spider.Start(), crawl),
            (rest, step) => step.ProcessStart(rest)
        );
        var source = new Source(
            code,
            requests.GetAsyncEnumerator(crawl.Stop.Now),
            new RequestScheduler(crawl, code, source: 0)
        );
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

    private sealed record Source(Generation Code, IAsyncEnumerator<Request> Requests, RequestScheduler Filter);
}
