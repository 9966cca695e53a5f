using System.Collections.Concurrent;
using System.Globalization;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Storage;

/// <summary>The project's jobs that were started from the command line, described as the server's own are.</summary>
internal sealed class CommandLineJobs(ServerOptions options, ICrawlEngine engine, JobStoreReader stores)
{
    private readonly string _serverFolder = Path.GetFullPath(options.Folder) + Path.DirectorySeparatorChar;

    // Opening every store for each refresh of a page would be slow, so a job is read again only once it has changed.
    private readonly ConcurrentDictionary<string, (DateTime Changed, ServerJob? Job)> _known = new();

    public List<ServerJob> All()
    {
        var folders = engine
            .ListJobFolders()
            .Where(folder => !folder.StartsWith(_serverFolder, StringComparison.Ordinal))
            .ToList();
        foreach (var gone in _known.Keys.Except(folders))
            _known.TryRemove(gone, out _);
        return [.. folders.Select(Get).OfType<ServerJob>()];
    }

    private static DateTime LastChange(string folder) =>
        Directory.Exists(folder)
            ? new DirectoryInfo(folder)
                .GetFiles()
                .Where(file => !file.Name.EndsWith("-shm", StringComparison.Ordinal))
                .Select(file => file.LastWriteTimeUtc)
                .DefaultIfEmpty()
                .Max()
            : default;

    private static Outcome OutcomeOf(IJobStoreView view) =>
        view switch
        {
            { WasInterrupted: true } => Outcome.Cancelled,
            { Problems.Count: > 0 } => Outcome.Failed,
            _ => Outcome.Succeeded,
        };

    private ServerJob? Get(string folder)
    {
        var changed = LastChange(folder);
        if (
            !_known.TryGetValue(folder, out var known)
            || known.Changed != changed
            || known.Job?.State != JobState.Finished
        )
            _known[folder] = known = (changed, Read(folder, changed));
        return known.Job;
    }

    private ServerJob? Read(string folder, DateTime changed)
    {
        var isRunning = engine.IsStoreInUse(folder);
        using var view = engine.TryOpenStore(folder);
        if (view is null)
            return null;
        var job = new ServerJob(ServerJob.DefaultProject, view.Spider, Path.GetFileName(folder))
        {
            CommandLineFolder = folder,
            Arguments = view.Arguments.ToDictionary(),
            State = JobState.Running,
            Queued = view.Created,
            Started = view.Created,
        };
        job = job with { Totals = stores.ReadTotals(job) ?? default };
        if (isRunning)
            return job;
        return job with
        {
            State = JobState.Finished,
            Outcome = OutcomeOf(view),
            Ended = view.Stats["finish_time"] is string time
                ? DateTimeOffset.Parse(time, CultureInfo.InvariantCulture)
                : changed,
        };
    }
}
