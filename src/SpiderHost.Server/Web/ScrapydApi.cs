using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;

namespace SpiderHost.Server.Web;

/// <summary>Scrapyd 1.6's calls, and pause and resume in their style.</summary>
internal sealed class ScrapydApi(
    CurrentSettings settings,
    JobQueue queue,
    ProjectStore projects,
    Launcher launcher,
    JobIntake intake,
    Gate gate
)
{
    private static readonly string[] Reads = ["GET", "HEAD"];
    private static readonly string[] Writes = ["POST"];

    public void Map(IEndpointRouteBuilder routes)
    {
        void Call(string name, string[] methods, Func<Parameters, Task<object>> answer) =>
            routes.MapMethods($"/{name}.json", methods, async http =>
                await Replies.Ok(http, await answer(await Parameters.Read(http.Request)))
            );

        Call("daemonstatus", Reads, async _ => DaemonStatus());
        Call("schedule", Writes, Schedule);
        Call("status", Reads, async given => Status(given));
        Call("cancel", Writes, async given => Act(given, launcher.Cancel));
        Call("pause", Writes, async given => Act(given, launcher.Pause));
        Call("resume", Writes, async given => Resume(given));
        Call("listjobs", Reads, async given => ListJobs(given.Optional("project")));
        Call("listprojects", Reads, async _ => new { projects = projects.Names });
        Call("listversions", Reads, async given => new { versions = projects.VersionsOf(given.Required("project")) });
        Call("listspiders", Reads, async given => new
        {
            spiders = (await projects.CatalogOf(given.Required("project"), VersionIn(given))).Own.Select(spider =>
                spider.Name
            ),
        });
        Call("delversion", Writes, async given => Delete(given.Required("project"), given.Required("version")));
        Call("delproject", Writes, async given => Delete(given.Required("project"), null));
        routes.MapPost("/addversion.json", AddVersion);
    }

    private static string? VersionIn(Parameters given) =>
        given.Optional("_version") is { Length: > 0 } version ? version : null;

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

    private async Task<object> Schedule(Parameters given)
    {
        var job = new ServerJob(
            given.Required("project"),
            given.Required("spider"),
            given.Optional("jobid") is { Length: > 0 } id ? id : JobIntake.NewId()
        )
        {
            Version = VersionIn(given),
            Priority =
                double.TryParse(
                    given.Optional("priority") ?? "0",
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out var priority
                ) && double.IsFinite(priority)
                    ? priority
                    : throw new UsageException("priority is invalid: give a number"),
        };
        foreach (var setting in given.All("setting"))
        {
            var pair = setting.Split('=', 2);
            job.Settings[pair[0]] = pair is [{ Length: > 0 }, var value]
                ? value
                : throw new UsageException("setting is invalid: write setting=NAME=VALUE");
        }
        return new { jobid = (await intake.Accept(job with { Arguments = given.Rest })).Id };
    }

    private JsonObject Status(Parameters given)
    {
        var job = Named(given.Required("job"), given.Optional("project"))
            .OrderBy(each => each.State != JobState.Finished)
            .LastOrDefault();
        return job is null
            ? new() { ["currstate"] = null }
            : new()
            {
                ["currstate"] = JobShapes.ScrapydState(job),
                ["outcome"] = job.Outcome is { } outcome ? JobShapes.NameOf(outcome) : null,
                ["job"] = JobShapes.Of(job),
                ["stats"] = JsonNode.Parse(JobData.StatsIn(queue.FolderOf(job)).ToString()),
            };
    }

    private object Act(Parameters given, Action<long> act)
    {
        var project = given.Required("project");
        var jobs = Named(given.Required("job"), project).FindAll(job => job.State != JobState.Finished);
        jobs.ForEach(job => act(job.Number));
        return new { prevstate = jobs.Count == 0 ? null : JobShapes.ScrapydState(jobs[0]) };
    }

    private object Resume(Parameters given)
    {
        var (project, id) = (given.Required("project"), given.Required("job"));
        var job = Named(id, project).LastOrDefault() ?? throw new UsageException($"job '{id}' not found");
        launcher.Resume(job.Number, retriesFailures: given.Optional("failed") is "true" or "1");
        return new { prevstate = JobShapes.NameOf(job.State) };
    }

    private JsonObject ListJobs(string? project)
    {
        RequireKnown(project);
        JsonArray List(IEnumerable<ServerJob> jobs) =>
            [.. jobs.Where(job => project is null || job.Project == project).Select(JobShapes.Of)];
        var jobs = queue.Snapshot(settings.Value.KeepFinished);
        return new()
        {
            ["pending"] = List(jobs.Waiting),
            ["running"] = List(jobs.Running),
            ["finished"] = List(jobs.Finished),
        };
    }

    // A job runs on after its project is deleted, and can still be seen and cancelled.
    private void RequireKnown(string? project)
    {
        if (project is not null && !queue.In(JobState.Running).Any(job => job.Project == project))
            projects.Require(project);
    }

    private List<ServerJob> Named(string id, string? project)
    {
        RequireKnown(project);
        return [.. queue.All.Where(job => job.Id == id && (project is null || job.Project == project))];
    }

    private JsonObject Delete(string project, string? version)
    {
        projects.Delete(project, version);
        var isGone = projects.VersionsOf(project).Count == 0;
        foreach (var job in queue.Waiting.Where(job => job.Project == project && (isGone || job.Version == version)))
            launcher.Cancel(job.Number);
        return [];
    }

    private async Task AddVersion(HttpContext http)
    {
        if (!gate.HasLogin)
        {
            await Replies.Error(
                http,
                $"uploads need a login, and this server has none. {Gate.HowToSetLogin}",
                StatusCodes.Status403Forbidden
            );
            return;
        }

        // With no limit, Kestrel throws away the rest of a refused body for a few seconds, so that its sender can read
        // the reply.
        var isTooLarge = http.Request.ContentLength > Upload.MaxBytes;
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = isTooLarge
            ? null
            : Upload.MaxBytes;
        if (isTooLarge)
            throw new UsageException($"egg is larger than {Upload.MaxBytes >> 20} MB");
        var given = await Parameters.Read(http.Request, keepsFiles: true);
        var (project, version) = (given.Required("project"), given.Required("version"));
        await using var egg = given.Files?.GetFile("egg")?.OpenReadStream()
            ?? new MemoryStream(System.Text.Encoding.UTF8.GetBytes(given.Required("egg")));
        await Replies.Ok(
            http,
            new
            {
                project,
                version,
                spiders = await projects.Add(project, version, egg),
            }
        );
    }
}
