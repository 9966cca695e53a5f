using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Reads a spider's start requests in batches, and hands them to the store. After a reload it starts again from the top
/// on the new code, and the duplicate filter drops what was read before.
/// </summary>
internal sealed class StartRequestReader(
    StartList lists,
    QueueSources queues,
    RequestScheduler scheduler,
    CommitQueue commits,
    MessageAcknowledger acknowledger,
    CrawlStop stop,
    TimeProvider clock
)
{
    private static readonly TimeSpan MaxBatchTime = TimeSpan.FromMilliseconds(100);

    private Source? _source;
    private long _count;
    private PageResult _batch = new(null);

    /// <summary>Ends the start requests after about this many, as a check does.</summary>
    public long MaxRequests { get; init; } = long.MaxValue;

    /// <summary>Reads until the batch is full, or the source is slow. False if there are no more requests.</summary>
    public async Task<bool> ReadBatch(Generation code, Func<int> batchSize)
    {
        if (_source?.Producer.Code != code)
        {
            await Close();
            _source = Open(code);
        }

        var hasMore = await Fill(_source, batchSize);
        // A batch that the filters emptied counts as one, so that an endless source still reaches the limit.
        _count += _batch.Requests.Count + 1;
        if (hasMore && _count < MaxRequests)
            return true;
        await Close();
        return false;
    }

    /// <summary>Hands over what has been read. The task ends when it is in the store.</summary>
    public Task Commit() => Commit(queues.TakeAcknowledgements());

    private Task Commit(List<Func<Task>> acknowledgements)
    {
        var committed = commits.Add(_batch);
        _batch = new PageResult(null);
        acknowledger.AcknowledgeAfter(committed, acknowledgements);
        return committed;
    }

    private async Task<bool> Fill(Source source, Func<int> batchSize)
    {
        var started = clock.GetTimestamp();
        while (true)
        {
            var next = source.Requests.MoveNextAsync();
            var isSlow = !next.IsCompleted && CommitSoFar();
            var hasMore = await next;
            if (hasMore && source.Requests.Current is { } request)
                scheduler.AddStart(request, source.Producer, _batch);
            queues.MarkHandled();
            if (
                !hasMore
                || isSlow
                || _batch.Requests.Count >= batchSize()
                || clock.GetElapsedTime(started) >= MaxBatchTime
            )
                return hasMore;
        }
    }

    /// <summary>Lets the crawl start on what has come, while the source is waited for. False if nothing has.</summary>
    private bool CommitSoFar()
    {
        var acknowledgements = queues.TakeAcknowledgements();
        if (_batch.Requests.Count == 0 && acknowledgements.Count == 0)
            return false;
        _ = Commit(acknowledgements);
        return true;
    }

    private Source Open(Generation code)
    {
        var requests = lists.Expand(code.Spider.Start(), code.Crawl.Fetch);
        foreach (var middleware in code.Extensions.SpiderMiddleware)
            requests = middleware.ProcessStart(requests);
        var source = new Source(new RequestProducer(code, id: 0), requests.GetAsyncEnumerator(stop.Requested));
        code.Hold();
        return source;
    }

    private async Task Close()
    {
        if (_source is not { } source)
            return;
        _source = null;
        try
        {
            await source.Requests.DisposeAsync();
        }
        finally
        {
            source.Producer.Code.Release();
        }
    }

    private sealed record Source(RequestProducer Producer, IAsyncEnumerator<Request> Requests);
}
