using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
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
    private static readonly string[] ReadMethods = ["GET", "HEAD"];
    private static readonly string[] WriteMethods = ["POST"];

    public void Map(IEndpointRouteBuilder routes)
    {
        void MapEndpoint(string name, string[] methods, Func<RequestParameters, Task<object>> handler) =>
            routes.MapMethods($"/{name}.json", methods, async http =>
                await JsonResponses.Ok(http, await handler(await RequestParameters.Read(http.Request)))
            );

        MapEndpoint("daemonstatus", ReadMethods, async _ => DaemonStatus());
        MapEndpoint("schedule", WriteMethods, Schedule);
        MapEndpoint("status", ReadMethods, async parameters => Status(parameters));
        MapEndpoint("cancel", WriteMethods, async parameters => ApplyToUnfinished(parameters, launcher.Cancel));
        MapEndpoint("pause", WriteMethods, async parameters => ApplyToUnfinished(parameters, launcher.Pause));
        MapEndpoint("resume", WriteMethods, async parameters => Resume(parameters));
        MapEndpoint("listjobs", ReadMethods, async parameters => ListJobs(parameters.TakeOptional("project")));
        MapEndpoint("listprojects", ReadMethods, async _ => new { projects = projects.Names });
        MapEndpoint("listversions", ReadMethods, async parameters => new
        {
            versions = projects.GetVersions(parameters.TakeRequired("project")),
        });
        MapEndpoint("listspiders", ReadMethods, ListSpiders);
        MapEndpoint("delversion", WriteMethods, async parameters =>
            Delete(parameters.TakeRequired("project"), parameters.TakeRequired("version"))
        );
        MapEndpoint("delproject", WriteMethods, async parameters => Delete(parameters.TakeRequired("project"), null));
    }

    private static string? ReadVersion(RequestParameters parameters) =>
        parameters.TakeOptional("_version") is { Length: > 0 } version ? version : null;

    private static double ParsePriority(string text)
    {
        if (
            !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var priority)
            || !double.IsFinite(priority)
        )
            throw new UsageException("priority is invalid: give a number");
        return priority;
    }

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

    private async Task<object> Schedule(RequestParameters parameters)
    {
        var job = new ServerJob(
            parameters.TakeRequired("project"),
            parameters.TakeRequired("spider"),
            parameters.TakeOptional("jobid") is { Length: > 0 } id ? id : JobSubmitter.NewId()
        )
        {
            Version = ReadVersion(parameters),
            Priority = ParsePriority(parameters.TakeOptional("priority") ?? "0"),
        };
        foreach (var setting in parameters.TakeAll("setting"))
        {
            if (setting.Split('=', 2) is not [{ Length: > 0 } name, var value])
                throw new UsageException("setting is invalid: write setting=NAME=VALUE");
            job.Settings[name] = value;
        }
        return new { jobid = (await submitter.Submit(job with { Arguments = parameters.Remaining })).Id };
    }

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
        launcher.Resume(job.Number, retriesFailures: parameters.TakeOptional("failed") is "true" or "1");
        return new { prevstate = JobJson.SnakeCase(job.State) };
    }

    private async Task<object> ListSpiders(RequestParameters parameters)
    {
        var catalog = await projects.GetCatalog(parameters.TakeRequired("project"), ReadVersion(parameters));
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
