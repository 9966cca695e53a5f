using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Web;

/// <summary>Scrapyd 1.6's calls, and pause and resume in their style.</summary>
internal sealed class ScrapydApi(
    SettingsMonitor settings,
    JobQueue queue,
    ProjectStore projects,
    JobLauncher launcher,
    JobSubmitter submitter,
    JobStoreReader stores
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapCall("daemonstatus", Routes.Read, async _ => DaemonStatus());
        routes.MapCall("schedule", Routes.Write, Schedule);
        routes.MapCall("status", Routes.Read, async parameters => Status(parameters));
        routes.MapCall("cancel", Routes.Write, async parameters =>
            ApplyToUnfinished(parameters, IsKill(parameters.TakeOptional("signal")) ? launcher.Kill : launcher.Cancel)
        );
        routes.MapCall("pause", Routes.Write, async parameters => ApplyToUnfinished(parameters, launcher.Pause));
        routes.MapCall("resume", Routes.Write, async parameters => Resume(parameters));
        routes.MapCall("listjobs", Routes.Read, async parameters => ListJobs(parameters.TakeOptional("project")));
        routes.MapCall("listprojects", Routes.Read, async _ => new { projects = projects.Names });
        routes.MapCall("listversions", Routes.Read, async parameters => new
        {
            versions = projects.GetVersions(parameters.TakeRequired("project")),
        });
        routes.MapCall("listspiders", Routes.Read, ListSpiders);
        routes.MapCall("delversion", Routes.Write, async parameters =>
            Delete(parameters.TakeRequired("project"), ProjectStore.ToStoredVersion(parameters.TakeRequired("version")))
        );
        routes.MapCall("delproject", Routes.Write, async parameters =>
            Delete(parameters.TakeRequired("project"), null)
        );
    }

    // Any other signal asks for a clean stop, as Scrapyd's default of INT does.
    private static bool IsKill(string? signal) => signal?.ToUpperInvariant() is "KILL" or "SIGKILL" or "9";

    private object DaemonStatus()
    {
        var counts = queue.All.CountBy(job => job.State).ToDictionary();
        return new
        {
            pending = counts.GetValueOrDefault(JobState.Pending) + counts.GetValueOrDefault(JobState.Paused),
            running = counts.GetValueOrDefault(JobState.Running),
            finished = counts.GetValueOrDefault(JobState.Finished),
        };
    }

    private async Task<object> Schedule(RequestParameters parameters) =>
        new { jobid = (await submitter.Submit(parameters.TakeJob(JobSubmitter.NewId()))).Id };

    private JsonObject Status(RequestParameters parameters)
    {
        var job = FindJobs(parameters.TakeRequired("job"), parameters.TakeOptional("project"))
            .OrderBy(each => each.State != JobState.Finished)
            .LastOrDefault();
        if (job is null)
            return new() { ["currstate"] = null };
        return new()
        {
            ["currstate"] = JobJson.ToScrapydState(job),
            ["outcome"] = job.Outcome is { } outcome ? JobJson.SnakeCase(outcome) : null,
            ["job"] = JobJson.From(job),
            ["stats"] = JsonNode.Parse(stores.ReadStats(job).ToString()),
        };
    }

    private object ApplyToUnfinished(RequestParameters parameters, Action<long> action)
    {
        var project = parameters.TakeRequired("project");
        var jobs = FindJobs(parameters.TakeRequired("job"), project).FindAll(job => job.State != JobState.Finished);
        jobs.ForEach(job => action(job.Number));
        return new { prevstate = jobs.Count == 0 ? null : JobJson.ToScrapydState(jobs[0]) };
    }

    private object Resume(RequestParameters parameters)
    {
        var (project, id) = (parameters.TakeRequired("project"), parameters.TakeRequired("job"));
        var job = FindJobs(id, project).LastOrDefault() ?? throw new UsageException($"job '{id}' not found");
        launcher.Resume(
            job.Number,
            retriesFailures: parameters.TakeOptional("failed") is "true" or "1",
            rereadsIncomplete: parameters.TakeOptional("incomplete") is "true" or "1"
        );
        return new { prevstate = JobJson.SnakeCase(job.State) };
    }

    private async Task<object> ListSpiders(RequestParameters parameters)
    {
        var catalog = await projects.GetCatalog(parameters.TakeRequired("project"), parameters.TakeVersion());
        return new { spiders = catalog.UserSpiders.Select(spider => spider.Name) };
    }

    private JsonObject ListJobs(string? project)
    {
        RequireProject(project);
        JsonArray List(IEnumerable<ServerJob> jobs) =>
            [.. jobs.Where(job => project is null || job.Project == project).Select(JobJson.From)];
        var jobs = queue.Snapshot(settings.Current.KeepFinished);
        return new()
        {
            ["pending"] = List(jobs.Waiting),
            ["running"] = List(jobs.Running),
            ["finished"] = List(jobs.Finished),
        };
    }

    // A job runs on after its project is deleted, and can still be seen and cancelled.
    private void RequireProject(string? project)
    {
        if (project is not null && !queue.InState(JobState.Running).Any(job => job.Project == project))
            projects.Require(project);
    }

    private List<ServerJob> FindJobs(string id, string? project)
    {
        RequireProject(project);
        return [.. queue.All.Where(job => job.Id == id && (project is null || job.Project == project))];
    }

    private JsonObject Delete(string project, string? version)
    {
        projects.Delete(project, version);
        var isGone = projects.GetVersions(project).Count == 0;
        foreach (var job in queue.Waiting.Where(job => job.Project == project && (isGone || job.Version == version)))
            launcher.Cancel(job.Number);
        return [];
    }
}
