using System.Reflection;
using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Storage;
using SpiderHost.Urls;

namespace SpiderHost.Server.Execution;

/// <summary>Validates a job that an API caller submits, and queues it.</summary>
internal sealed class JobSubmitter(
    ServerOptions options,
    JobQueue queue,
    ProjectStore projects,
    JobLauncher launcher,
    ICrawlEngine engine
)
{
    public const int MaxPendingJobs = 100_000;

    private const int MaxIdLength = 200;

    public static string NewId() => Guid.NewGuid().ToString("N");

    public async Task<ServerJob> Submit(ServerJob job)
    {
        await Validate(job);
        if (queue.InState(JobState.Pending).Count() >= MaxPendingJobs)
            throw new UsageException(
                $"{MaxPendingJobs} jobs are pending already; wait for some to finish, or cancel them"
            );

        var queued = queue.Add(job with { Queued = options.Clock.GetUtcNow() })
            ?? throw new UsageException(
                job.Schedule is null
                    ? $"job '{job.Id}' has not finished yet; give another jobid"
                    : $"The last run of the schedule '{job.Schedule}' has not finished."
            );
        launcher.StartPendingJobs();
        return queued;
    }

    /// <summary>A new job that asks for what an earlier one did, from the latest version of its project.</summary>
    public static ServerJob CopyOf(ServerJob job) =>
        new(job.Project, job.Spider, NewId())
        {
            Priority = job.Priority,
            Arguments = job.Arguments,
            Settings = job.Settings,
            Outputs = job.Outputs,
            ReplacesOutputs = job.ReplacesOutputs,
            Schedule = job.Schedule,
            HasCallersSchedule = job.HasCallersSchedule,
        };

    public async Task Validate(ServerJob job)
    {
        var catalog = await projects.GetCatalog(job.Project, job.Version);
        var spider = catalog.Spiders.Find(each => each.Name == job.Spider)
            ?? throw new UsageException($"spider '{job.Spider}' not found");
        if (spider.Error is not null)
            throw new UsageException($"spider '{job.Spider}' does not load: {spider.Error}");
        if (
            job.Id is "" or "." or ".." or { Length: > MaxIdLength }
            || job.Id.Any(each => each is '/' or '\\' || char.IsControl(each))
        )
            throw new UsageException($"jobid is invalid: give 1 to {MaxIdLength} characters, with no slash");
        if (!job.IsFromCaller)
            return;
        ValidateArguments(job.Arguments);
        ValidateSettings(job.Settings);
    }

    private void ValidateArguments(Dictionary<string, string> arguments)
    {
        if (arguments.FirstOrDefault(argument => UrlParser.SchemeOf(argument.Value) == "file").Key is { } local)
            throw new UsageException($"{local} is invalid: a caller cannot name the server's files");
        if (arguments.FirstOrDefault(argument => NamesQueueOrDatabase(argument.Value)).Key is { } source)
            throw new UsageException(
                $"{source} is invalid: a caller cannot name a queue or a database; "
                    + "name it in the spider, or in a schedule in spiderhost.json"
            );
    }

    private bool NamesQueueOrDatabase(string argument) =>
        argument.StartsWith('@') ? argument.Contains("://") : engine.IsQueueUrl(argument);

    // An unknown setting is let through, since it may be one of Scrapy's. The job's log warns of it.
    private static void ValidateSettings(Dictionary<string, string> values)
    {
        var scratch = new Settings();
        foreach (var (name, value) in values)
        {
            if (SettingsBinder.Find(name) is not { } setting)
                continue;
            if (setting.GetCustomAttribute<ReachesFilesAttribute>() is not null)
                throw new UsageException(
                    $"setting '{name}' is refused: a caller cannot set paths or programs; "
                        + "set it in spiderhost.json or the spider"
                );
            SettingsBinder.Apply(new SettingValue(name, value, "setting is invalid"), scratch);
        }
    }
}
