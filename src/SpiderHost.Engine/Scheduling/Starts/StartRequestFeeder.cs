using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Has start requests read only while the queue is short, so that they may be endless.</summary>
internal sealed class StartRequestFeeder(
    StartRequestReader reader,
    IStartLeader leader,
    QueueSources queues,
    JobStore store,
    Generations generations,
    ScriptErrorReporter errors,
    CurrentSettings current,
    CrawlStop stop
)
{
    public const int BatchSize = 256;

    private const int MaxQueuedWhenStalled = 50_000;

    private volatile bool _isReading;
    private int _failedGeneration = -1;

    public event Action? BatchStored;

    /// <summary>Every start request is in the store.</summary>
    public required bool IsComplete { get; set; }

    /// <summary>The current code threw while it gave its start requests. A reload tries them again.</summary>
    public bool HasFailed => _failedGeneration == generations.Current.Number;

    public bool IsReading => _isReading;

    public bool HasEnded => !_isReading && (IsComplete || HasFailed);

    /// <summary>Starts reading a batch in the background, if one is needed.</summary>
    /// <param name="isStalled">
    /// Slots are free, but all that is queued is for slow hosts. Later requests may be for others.
    /// </param>
    public void ReadIfNeeded(bool isStalled)
    {
        if (_isReading || HasEnded || store.Waiting >= MaxQueued(isStalled))
            return;
        if (!leader.TryLead())
        {
            IsComplete = leader.IsCompleteElsewhere;
            return;
        }

        _isReading = true;
        _ = generations.Current.Run(ReadBatch);
    }

    // What a job takes from a message queue is lost to other readers, so it takes only what it is about to crawl.
    private int MaxQueued(bool isStalled)
    {
        var concurrency = current.Settings.ConcurrentRequests;
        if (queues.IsInUse)
            return concurrency;
        return Math.Max(isStalled ? MaxQueuedWhenStalled : BatchSize, 4 * concurrency);
    }

    private async Task ReadBatch()
    {
        try
        {
            var hasMore = await ReadReportingErrors();
            await reader.Commit();
            if (!hasMore)
                leader.MarkComplete();
            IsComplete = !hasMore;
        }
        catch (Exception error)
        {
            stop.Fail(error is IOException ? new UsageException(error.Message) : error);
        }

        _isReading = false;
        BatchStored?.Invoke();
    }

    private async Task<bool> ReadReportingErrors()
    {
        var code = generations.Hold();
        try
        {
            return await reader.ReadBatch(code, () => queues.IsInUse ? current.Settings.ConcurrentRequests : BatchSize);
        }
        catch (Exception error)
        {
            _failedGeneration = code.Number;
            if (error is MissingArgumentException && code.Number == 0)
                stop.Fail(error);
            else if (error is not OperationCanceledException || stop.Reason is null)
                errors.Report(error, "in the start requests");
            return true;
        }
        finally
        {
            code.Release();
        }
    }
}
