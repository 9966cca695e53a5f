using System.Reflection;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;
using SpiderHost.Server.Projects;
using SpiderHost.Urls;

namespace SpiderHost.Server.Jobs;

/// <summary>Checks a job that a caller asks for, and queues it.</summary>
internal sealed class JobIntake(ServerSetup setup, JobQueue queue, ProjectStore projects, Launcher launcher)
{
    public const int MaxWaiting = 100_000;

    private const int MaxIdLength = 200;

    public static string NewId() => Guid.NewGuid().ToString("N");

    public async Task<ServerJob> Accept(ServerJob job)
    {
        var catalog = await projects.CatalogOf(job.Project, job.Version);
        var spider = catalog.Spiders.Find(each => each.Name == job.Spider)
            ?? throw new UsageException($"spider '{job.Spider}' not found");
        if (spider.Error is not null)
            throw new UsageException($"spider '{job.Spider}' does not load: {spider.Error}");
        if (
            job.Id is "" or "." or ".." or { Length: > MaxIdLength }
            || job.Id.Any(each => each is '/' or '\\' || char.IsControl(each))
        )
            throw new UsageException($"jobid is invalid: give 1 to {MaxIdLength} characters, with no slash");
        if (job.Arguments.FirstOrDefault(argument => UrlParser.SchemeOf(argument.Value) == "file").Key is { } local)
            throw new UsageException($"{local} is invalid: a caller cannot name the server's files");
        if (
            job
                .Arguments.FirstOrDefault(argument =>
                    argument.Value.StartsWith('@') ? argument.Value.Contains("://") : QueueUrl.IsOne(argument.Value)
                )
                .Key is
            { } source
        )
            throw new UsageException(
                $"{source} is invalid: a caller cannot name a queue or a database; name it in a schedule or the spider"
            );
        CheckSettings(job.Settings);
        if (queue.In(JobState.Pending).Count() >= MaxWaiting)
            throw new UsageException($"{MaxWaiting} jobs are pending already; wait for some to finish, or cancel them");

        var queued = queue.Add(job with { Queued = setup.Clock.GetUtcNow() })
            ?? throw new UsageException($"job '{job.Id}' has not finished yet; give another jobid");
        launcher.StartWhatFits();
        return queued;
    }

    // One that is not known may be Scrapy's, and gets a warning in the job's log.
    private static void CheckSettings(Dictionary<string, string> given)
    {
        var trial = new Settings();
        foreach (var (name, value) in given)
        {
            if (SettingsBinder.Find(name) is not { } setting)
                continue;
            if (setting.GetCustomAttribute<ReachesFilesAttribute>() is not null)
                throw new UsageException(
                    $"setting '{name}' is refused: a caller cannot set paths or programs; "
                        + "set it in spiderhost.json or the spider"
                );
            SettingsBinder.Apply(new SettingValue(name, value, "setting is invalid"), trial);
        }
    }
}
