using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Compares a trusted job with the baseline, and makes it the next one. That comes last, after the outputs have the
/// changes, so that a kill loses none.
/// </summary>
internal sealed class ChangeTracker(
    HistoryFolder? history,
    JobRecord job,
    RecordKeys keys,
    JobMemory memory,
    JobStore store,
    CurrentSettings current,
    CrawlStop stop,
    ILogger log
)
{
    private Snapshot? _snapshot;

    public required IReadOnlyList<OutputTarget> Targets { get; init; }

    /// <summary>The job's changes so far; null until it has been compared.</summary>
    public ChangeLog? Changes { get; private set; }

    public bool HasKey => keys.Fields.Count > 0;

    private List<OutputTarget> ChangeTargets => [.. Targets.Where(target => target.TakesChanges)];

    /// <summary>The setting, or else the key of an output that needs one.</summary>
    public static RecordKeys KeysFor(Settings settings, IReadOnlyList<OutputTarget> targets)
    {
        var needy = targets.Where(target => target.TakesChanges || target.KeepsHistory).ToList();
        var fields =
            settings.ItemKey.Count > 0
                ? settings.ItemKey
                : needy.SelectMany(target => target.KeyInItems(settings)).Distinct().ToList();
        return fields.Count > 0 || needy.Count == 0
            ? new(fields, settings.IgnoreChangesIn)
            : throw new UsageException(
                $"{needy[0]} needs to know what identifies a record. Name that field, as in -s ItemKey=sku."
            );
    }

    /// <summary>
    /// A job that was killed as it added its changes to these same outputs is finished first. Otherwise this one would
    /// add some of them again.
    /// </summary>
    public void FinishEarlierJob(Func<OutputTarget, JobStore, string, ChangeLog?, OutputFeed> open, Secrets secrets)
    {
        if (history is null && ChangeTargets is [var first, ..])
            throw new UsageException(
                $"{first} takes changes, but this crawl keeps no history. Run it with the spiderhost tool."
            );

        var appended = AppendedTargets();
        if (
            appended.Count == 0
            || history!.Pending is not { } earlier
            || earlier.JobId == job.Id
            || !earlier.AppendedTo.SequenceEqual(appended)
            || !SqliteJobView.Exists(earlier.JobLocation)
            || SqliteJobView.IsOpenElsewhere(earlier.JobLocation)
        )
            return;

        using var earlierStore = SqliteJobStore.Open(earlier.JobLocation, secrets);
        if (JobRecord.From(earlierStore.Read(JobRecord.Key))?.Id != earlier.JobId)
            return;

        log.Information(
            "Writing the last changes of the job {Job}, which ended too soon",
            ShownPath.Of(earlier.JobLocation)
        );
        foreach (var target in ChangeTargets)
        {
            using var feed = open(target, earlierStore, earlier.JobId, history.ChangesOf(earlier));
            Outputs.ItemWriter.WithUserErrors(target, () => feed.TryComplete(isTrusted: true));
        }

        history.Promote(earlier, current.Settings.KeepJobs);
    }

    /// <summary>Called with the run's verdict, before the outputs are finished.</summary>
    public void Compare(bool isTrusted, bool isComplete)
    {
        if (history is null)
            return;

        try
        {
            _snapshot = isTrusted ? Take(isComplete) : null;

            // A job that a later one has overtaken has nothing to report.
            Changes = isTrusted && _snapshot is null ? null : history.ChangesOf(job.Id);
        }
        catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException)
        {
            stop.Fail(new UsageException($"The job could not be compared with the last good one: {error.Message}"));
        }

        if (Changes?.Summary is not { } summary)
            return;

        store.Stats.Set(StatKeys.NewRecords, summary.New);
        store.Stats.Set(StatKeys.ChangedRecords, summary.Changed);
        store.Stats.Set(StatKeys.RemovedRecords, summary.Removed);
    }

    /// <summary>False if the job has not become the baseline.</summary>
    public bool Promote()
    {
        try
        {
            return _snapshot is not null && history!.Promote(_snapshot, current.Settings.KeepJobs);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException && !HasKey)
        {
            log.Warning("Memory and LastGoodRun could not be kept for the next job: {Cause}", error.Message);
            return false;
        }
    }

    private List<string> AppendedTargets() =>
        ChangeTargets.Exists(target => target.Replaces || target.IsStandardOutput)
            ? []
            : ChangeTargets.ConvertAll(target => target.AsGiven());

    private Snapshot? Take(bool isComplete)
    {
        // A script that closes its crawl has all that it wants. One that a limit stopped has not.
        var hasEnded = isComplete || (stop.Reason is { } reason && !CrawlStop.IsHostsReason(reason));
        var snapshot = new Snapshot(job.Id, store.Location, job.Created)
        {
            LastGoodRun = hasEnded ? job.Created : null,
            Memory = hasEnded ? memory.Save() : null,
            AppendedTo = AppendedTargets(),
        };
        if (!HasKey)
            return snapshot;

        var compared = history!.Compare(
            snapshot,
            store,
            keys,
            hasSeenAll: isComplete && store.Stats[StatKeys.Incremental] == 0
        );
        if (compared is null)
            log.Warning("A later job is the baseline already, so this one reports no further changes");

        return compared;
    }
}
