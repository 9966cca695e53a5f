using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Engine.History;

/// <summary>Finds the changes of jobs that are not running.</summary>
internal static class JobComparison
{
    /// <summary>The changes that a job reported when it ended.</summary>
    public static ChangeLog Recorded(JobView job)
    {
        if (
            job.Record is { HistoryFolder: { } path }
            && new HistoryFolder(path) is var history
            && history.ChangesOf(job.Record.Id) is { } changes
        )
            return changes;

        var reason = job.Record switch
        {
            { ItemKey: [] } => "it ran with no ItemKey",
            { Problems: null or [_, ..] } => "it has not ended trusted",
            _ => "they are no longer kept, or a later job ended before it",
        };
        throw new UsageException(
            $"The job {ShownPath.Of(job.Location)} has no changes on record, because {reason}. "
                + "To compare two jobs: spiderhost diff OLD NEW -s ItemKey=FIELD"
        );
    }

    /// <summary>Compares two jobs' items, with working files in a folder.</summary>
    public static ChangeLog Between(JobView old, JobView job, RecordKeys keys, string folder)
    {
        var (oldPath, path) = (Path.Combine(folder, "old"), Path.Combine(folder, "changes"));
        var partialKeys = new SeenSet();
        using (var file = RecordFile.OpenToWrite(oldPath))
        {
            foreach (var item in StoredItem.Current(old.ReadItems, old.LastItemId))
            {
                if (!item.IsPartial)
                    file.Write(new(item));
                else if (keys.HashesOf(item) is var (key, _))
                    partialKeys.Add(key);
            }
        }

        using var earlier = RecordFile.OpenToRead(oldPath);
        using var records = RecordFile.OpenToWrite(Path.Combine(folder, "new"));
        using var changes = RecordFile.OpenToWrite(path);
        var items = StoredItem
            .Current(job.ReadItems, job.LastItemId)
            .Where(item => keys.HashesOf(item) is not var (key, _) || !partialKeys.Contains(key));
        return new(
            path,
            new RecordComparer(keys, new Coverage([], [], 0), earlier, records, changes).Compare(
                items,
                old.LastItemId,
                HasEveryRecord(job)
            )
        );
    }

    public static bool IsIncremental(JobView job) =>
        job.Stats[StatKeys.SkippedDetails] is > 0m || job.Stats[StatKeys.Incremental] is > 0m;

    private static bool HasEveryRecord(JobView job) =>
        job.Record is { IsFinished: true, Problems: [] } && !IsIncremental(job) && !job.Failures.Any();
}
