using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Writes into the job what each of its runs began with and came to, and keeps the history for later jobs.
/// </summary>
internal sealed class JobRecorder(
    JobRecord job,
    bool isNew,
    JobStore store,
    ICoordinator coordinator,
    DetailHistory details,
    FillRateHistory fillRates,
    ChangeTracker changes,
    Secrets secrets,
    CurrentSettings current,
    TimeProvider clock
)
{
    public JobRecord Job { get; private set; } = job;

    public bool IsNew => isNew;

    public DetailJob? SkippedSince => details.SkippedSince;

    public void Begin(bool retriesFailures)
    {
        store.Stats.Set(StatKeys.StrayErrors, 0);
        store.Stats.Set("start_time", Job.Created);
        store.Write(JobRecord.Key, (Job with { Problems = null, CanBeDeleted = false }).ToItem());

        // A block page was the site's fault and not the page's, so any resume tries it again.
        if (!isNew)
            store.RequeueFailures(retriesFailures ? null : FailureKind.Blocked);
        coordinator.Begin(Job, isNew, current.Settings);
    }

    public void End(RunOutcome run)
    {
        store.Stats.Set("finish_reason", run.StopReason ?? "finished");
        store.Stats.Set("finish_time", clock.GetUtcNow());
        store.Stats.Set("elapsed_time_seconds", coordinator.End(Job, run.Elapsed));
        store.Commit([]);
        store.Crashes?.Clear();

        // The job is finished only once it is the baseline, so that a resume after a kill gets there.
        var isBaseline = run is { Problems: [], HasFedOutputs: true } && changes.Promote();

        Job = Job with
        {
            HasAllStartRequests = run.HasAllStartRequests,
            IsFinished = run.IsFinished,
            Problems = run.Problems.ConvertAll(secrets.Hide),
            CanBeDeleted = run.IsFinished && run.IsDelivered,
        };
        store.Write(JobRecord.Key, Job.ToItem());
        // A page may be skipped only once its changes have been reported.
        if (changes.HasKey ? isBaseline : run.IsDelivered)
            details.Save(store.ReadVisits());

        if (
            run is { IsFinished: true, Problems: [] }
            && store.ItemCount > 0
            && !RunValidator.IsIncremental(store.Stats)
        )
            fillRates.Save();
    }
}

/// <summary>How a run ended.</summary>
internal sealed record RunOutcome(string? StopReason, TimeSpan Elapsed, List<string> Problems)
{
    /// <inheritdoc cref="JobRecord.HasAllStartRequests"/>
    public required bool HasAllStartRequests { get; init; }

    /// <inheritdoc cref="JobRecord.IsFinished"/>
    public required bool IsFinished { get; init; }

    /// <summary>Every item has reached some output.</summary>
    public required bool IsDelivered { get; init; }

    /// <summary>Each output has all that it takes.</summary>
    public required bool HasFedOutputs { get; init; }
}
