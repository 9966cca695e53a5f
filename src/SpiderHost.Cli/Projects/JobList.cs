using Serilog;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Cli.Projects;

/// <summary>
/// The project's jobs. One that lives elsewhere, by --job, is known through a small file that holds its path.
/// </summary>
internal static class JobList
{
    private const string LinkExtension = ".link";

    private static string Folder => Path.GetFullPath(DataFolder.For("jobs"));

    public static string NewFolder(string spider)
    {
        var now = TimeProvider.System.GetLocalNow();
        return Path.Combine(Folder, $"{PrefixOf(spider)}{now:yyyyMMdd-HHmmss}-{Random.Shared.Next(1 << 16):x4}");
    }

    /// <summary>What to type for a job: its name if it is in the usual place, else its path.</summary>
    public static string NameOf(string folder)
    {
        if (JobRecord.IsShared(folder))
            return folder;
        return Path.GetDirectoryName(folder) == Folder ? Path.GetFileName(folder) : ShownPath.Of(folder);
    }

    /// <summary>Writes a link file for a job that is outside the jobs folder, so that it is listed.</summary>
    public static void Remember(string folder)
    {
        if (JobRecord.IsShared(folder))
            return;
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (Path.GetDirectoryName(folder) == Folder)
            return;
        try
        {
            PrivateFolder.WriteFile(
                Path.Combine(Folder, Hash.Key(folder) + LinkExtension),
                System.Text.Encoding.UTF8.GetBytes(folder)
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // In a read-only project the job is still found by its path.
        }
    }

    /// <summary>The jobs' folders, in the order in which they last ran.</summary>
    public static List<string> All()
    {
        if (!Directory.Exists(Folder))
            return [];
        var linked = Directory.GetFiles(Folder, $"*{LinkExtension}").Select(File.ReadAllText);
        var folders = Directory.GetDirectories(Folder).Concat(linked);
        return [.. folders.Where(SqliteJobView.Exists).OrderBy(SqliteJobView.LastRunTime)];
    }

    /// <summary>
    /// A job by its folder or name, or a spider's latest job, or with nothing given the latest of all.
    /// </summary>
    public static string Find(string? given)
    {
        if (given is null)
            return All().LastOrDefault()
                ?? throw new UsageException("There are no jobs here. 'spiderhost run NAME' starts one.");
        return new[] { given, Path.Combine(Folder, given) }.FirstOrDefault(SqliteJobView.Exists)
            ?? All().LastOrDefault(folder => RecordOf(folder)?.Spider == given)
            ?? throw new UsageException(
                $"There is no job '{given}'.{Spelling.Suggest(given, All().Select(NameOf))} "
                    + "'spiderhost jobs' lists them."
            );
    }

    /// <summary>
    /// Deletes a spider's finished jobs beyond the latest few. It never takes one that is unfinished, that has items
    /// which reached no output, or that --job put elsewhere.
    /// </summary>
    public static void DeleteOld(string spider, int keep, ILogger log)
    {
        var folders =
            keep > 0 && Directory.Exists(Folder) ? Directory.GetDirectories(Folder, $"{PrefixOf(spider)}*") : [];
        if (folders.Length <= keep)
            return;
        var finished = new List<FinishedJob>();
        foreach (var folder in folders)
        {
            if (SqliteJobView.Exists(folder) && RecordOf(folder) is { CanBeDeleted: true } job && job.Spider == spider)
                finished.Add(new(folder, job.Created));
        }

        finished.Sort((one, other) => one.Created.CompareTo(other.Created));
        foreach (var (folder, _) in finished.SkipLast(keep))
        {
            try
            {
                if (!SqliteJobView.IsOpenElsewhere(folder))
                    Directory.Delete(folder, recursive: true);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The run's data is good all the same. Mostly another run has just deleted the same job.
                if (SqliteJobView.Exists(folder))
                    log.Warning("The old job {Job} cannot be deleted: {Reason}", NameOf(folder), error.Message);
            }
        }
    }

    /// <summary>A spider's jobs, in the order in which they last ran.</summary>
    public static List<(string Folder, JobRecord Record)> Of(string spider) =>
        [.. All().Select(folder => (folder, Record: RecordOf(folder)!)).Where(job => job.Record?.Spider == spider)];

    private static string PrefixOf(string spider) => $"{Path.GetFileName(spider)}-";

    private static JobRecord? RecordOf(string folder)
    {
        try
        {
            using var job = SqliteJobView.Open(folder);
            return job.Record;
        }
        catch (UsageException)
        {
            return null;
        }
    }

    private sealed record FinishedJob(string Folder, DateTimeOffset Created);
}
