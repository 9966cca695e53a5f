using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.History;

/// <summary>The snapshots of one spider with one set of arguments, and which of them is the baseline.</summary>
internal sealed class HistoryFolder(string path)
{
    private const string BaselineName = "baseline.json";
    private const string JobExtension = ".job";

    public string Location => path;

    public Snapshot? Baseline => Snapshot.Read(PathOf(BaselineName));

    /// <summary>The latest job's snapshot, if that job ended before it could become the baseline.</summary>
    public Snapshot? Pending =>
        Jobs().MaxBy(job => job.Started) is { } latest
        && !(Baseline?.Started > latest.Started)
        && Baseline?.Records != latest.Records
            ? latest
            : null;

    public Snapshot? Of(string jobId) => Snapshot.Read(PathOf(jobId + JobExtension));

    public ChangeLog? ChangesOf(string jobId) => ChangesOf(Of(jobId));

    public ChangeLog? ChangesOf(Snapshot? snapshot) =>
        snapshot is { Changes: { } summary, Records: { } records }
            ? new(ChangesPath(snapshot.JobId), summary, PathOf(records))
            : null;

    /// <summary>
    /// Compares a job with the baseline, and keeps the result under the job's id. A job that has been compared before
    /// goes on from there, so that its changes only grow. Null if a later job has become the baseline.
    /// </summary>
    /// <param name="job">The job's snapshot, with no records yet.</param>
    /// <param name="store">Its items and visits.</param>
    /// <param name="keys">What identifies a record.</param>
    /// <param name="hasSeenAll">The job set out to read every record, and ran to its end.</param>
    public Snapshot? Compare(Snapshot job, JobStore store, RecordKeys keys, bool hasSeenAll)
    {
        using var folderLock = FolderLock.Take(path);
        var baseline = Baseline;
        if (baseline?.Started > job.Started)
            return null;

        var own = Of(job.JobId);
        var earlier = own ?? baseline;
        var name = $"{job.JobId}-{Guid.NewGuid():N}";
        var pages = earlier?.Pages is { } file ? PageVisit.Decode(File.ReadAllBytes(PathOf(file))) : [];
        var coverage = new Coverage(store.ReadVisits(), pages, store.ItemCount);

        using var earlierRecords = earlier?.Records is { } records ? RecordFile.OpenToRead(PathOf(records)) : null;
        using var newRecords = RecordFile.OpenToWrite(PathOf($"{name}.records"));
        using var changes = RecordFile.OpenToWrite(ChangesPath(job.JobId), own?.Changes?.Bytes ?? 0);
        var found = new RecordComparer(keys, coverage, earlierRecords, newRecords, changes).Compare(
            StoredItem.Current(store.ReadItems, store.Sync()),
            store.ItemCount,
            hasSeenAll
        );
        File.WriteAllBytes(
            PathOf($"{name}.pages"),
            PageVisit.Encode(coverage.LinkingPages(withEarlier: found.Unconfirmed > 0))
        );

        var before = own?.Changes ?? new() { SinceJob = baseline?.Records is null ? null : baseline.JobLocation };
        var snapshot = job with
        {
            Records = $"{name}.records",
            Pages = $"{name}.pages",
            Changes = found with
            {
                New = before.New + found.New,
                Changed = before.Changed + found.Changed,
                Removed = before.Removed + found.Removed,
                SinceJob = before.SinceJob,
            },
        };
        snapshot.Write(PathOf(job.JobId + JobExtension));
        return snapshot;
    }

    /// <summary>Makes a job the baseline, unless a later one is. False if one is.</summary>
    /// <param name="job">The job's snapshot. What it leaves null stays as the baseline has it.</param>
    /// <param name="keptJobs">How many jobs' changes to keep; 0 keeps all.</param>
    public bool Promote(Snapshot job, int keptJobs)
    {
        using var folderLock = FolderLock.Take(path);
        var baseline = Baseline;
        if (baseline?.Started > job.Started)
            return false;

        // Another worker of the job may have compared it since.
        var compared = Of(job.JobId) ?? baseline;
        var promoted = job with
        {
            LastGoodRun = job.LastGoodRun ?? baseline?.LastGoodRun,
            Memory = job.Memory ?? baseline?.Memory,
            Records = compared?.Records,
            Pages = compared?.Pages,
        };
        promoted.Write(PathOf(BaselineName));
        if (job.Changes is not null)
            DeleteUnused(promoted, keptJobs);

        return true;
    }

    private string PathOf(string name) => Path.Combine(path, name);

    private string ChangesPath(string jobId) => PathOf($"{jobId}.changes");

    private List<Snapshot> Jobs() =>
        Directory.Exists(path)
            ? [.. Directory.GetFiles(path, $"*{JobExtension}").Select(Snapshot.Read).OfType<Snapshot>()]
            : [];

    private void DeleteUnused(Snapshot baseline, int keptJobs)
    {
        var jobs = Jobs()
            .OrderByDescending(job => job.Started)
            .Take(keptJobs == 0 ? int.MaxValue : keptJobs + 1)
            .ToList();
        var used = jobs.SelectMany(job => new[] { job.JobId + JobExtension, $"{job.JobId}.changes" })
            .Concat(
                jobs.Where(job => job.Started > baseline.Started)
                    .Append(baseline)
                    .SelectMany(job => new[] { job.Records, job.Pages })
            )
            .ToHashSet();
        foreach (var file in Directory.GetFiles(path))
        {
            if (
                Path.GetExtension(file) is JobExtension or ".changes" or ".records" or ".pages"
                && !used.Contains(Path.GetFileName(file))
            )
                File.Delete(file);
        }
    }
}
