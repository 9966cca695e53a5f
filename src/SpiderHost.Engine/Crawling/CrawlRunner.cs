using Microsoft.Data.Sqlite;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>Runs a crawl's phases in order: begin, loop, finish the outputs, judge the run, and record it.</summary>
internal sealed class CrawlRunner(
    JobStore store,
    JobRecorder recorder,
    SpiderLifecycle lifecycle,
    CrawlLoop loop,
    StartRequestFeeder starts,
    MessageAcknowledger acknowledger,
    FeedExporter outputs,
    RunValidator validator,
    ChangeTracker changes,
    CrawlDiagnostics diagnostics,
    CrawlStop stop,
    TimeProvider clock
)
{
    public required bool RetriesFailures { get; init; }

    public async Task<CrawlReport> Run(CancellationToken interrupt)
    {
        if (recorder.Job.IsFinished)
            return Report([.. recorder.Job.Problems ?? []]) with { WasFinished = true };

        var started = clock.GetTimestamp();
        using var registration = interrupt.Register(() => stop.Close(CrawlStop.Interrupted));
        var feeding = outputs.Run();
        await CatchStoreErrors(Crawl);

        var isComplete = loop.IsDrained && starts.IsComplete;
        var isInterrupted = stop.Reason == CrawlStop.Interrupted;
        var isTrusted = !isInterrupted && validator.FindProblems(isComplete, refusals: []).Count == 0;
        await CatchStoreErrors(async () => changes.Compare(isTrusted, isComplete));
        outputs.End(waitsForOtherWorkers: isComplete || !isInterrupted, isTrusted && stop.Error is null);
        await feeding;
        await lifecycle.AnnounceStopped();
        if (recorder.IsNew && stop.Error is MissingArgumentException && store.Stats[StatKeys.RequestsDone] == 0)
        {
            store.Discard();
            throw stop.Error;
        }

        // An output or the store may fail at each step, so the run is judged anew after each.
        var elapsed = clock.GetElapsedTime(started);
        await CatchStoreErrors(async () => recorder.End(Outcome(isComplete, elapsed)));
        return Report(validator.FindProblems(isComplete, outputs.Refusals)) with { Elapsed = elapsed };
    }

    private async Task Crawl()
    {
        recorder.Begin(RetriesFailures);
        await lifecycle.Open();
        await loop.Run();
        await acknowledger.Flush();
        await lifecycle.Close(loop.IsDrained);
        if (stop.Error is null && (loop.IsDrained || stop.Reason != CrawlStop.Interrupted))
            store.ReleaseHeldItems(isEnd: true);
    }

    private RunOutcome Outcome(bool isComplete, TimeSpan elapsed) =>
        new(stop.Reason, elapsed, validator.FindProblems(isComplete, outputs.Refusals))
        {
            HasAllStartRequests = starts.IsComplete,
            HasFedOutputs = outputs.HasDeliveredAll,
            IsFinished = isComplete && stop.Error is null && outputs.HasDeliveredAll,
            IsDelivered =
                outputs is { HasDeliveredAll: true, Refusals: [] } && (outputs.TakesEveryType || store.ItemCount == 0),
        };

    private CrawlReport Report(List<string> problems) =>
        new()
        {
            Spider = recorder.Job.Spider,
            JobFolder = store.Location,
            IsFinished = recorder.Job.IsFinished,
            StopReason = stop.Reason,
            Stats = store.Stats,
            Queued = store.Unfinished,
            Failures = store.FailureGroups(),
            Diagnostics = [.. diagnostics.All],
            UnmatchedQueries = [.. diagnostics.UnmatchedQueries],
            FillRates = diagnostics.FillRates.All(),
            Problems = problems,
            WithheldFrom = outputs.Withheld,
            Changes = changes.Changes?.Summary,
            SkippedSince = recorder.SkippedSince,
            StaleOutputs = outputs.Stale,
            LacksArgument = stop.Error is MissingArgumentException,
        };

    private async Task CatchStoreErrors(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is SqliteException or IOException)
        {
            stop.Fail(new UsageException($"The job store {store.Location} failed: {error.Message}"));
        }
    }
}
