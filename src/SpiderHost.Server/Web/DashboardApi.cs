using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Schedules;

namespace SpiderHost.Server.Web;

/// <summary>The dashboard's files, and the calls that only it makes.</summary>
internal sealed class DashboardApi(
    CurrentSettings settings,
    JobQueue queue,
    ProjectStore projects,
    Launcher launcher,
    JobIntake intake,
    Scheduler scheduler
)
{
    private const int JobsPerList = 100;

    public void Map(IEndpointRouteBuilder routes)
    {
        void Get(string path, Func<HttpContext, Task<object>> answer) =>
            routes.MapGet($"/dashboard/api/{path}", async http => await Replies.Ok(http, await answer(http)));
        void Post(string path, Func<HttpContext, Task<object>> answer) =>
            routes.MapPost($"/dashboard/api/{path}", async http => await Replies.Ok(http, await answer(http)));

        routes.MapMethods("/", ["GET", "HEAD"], http => SendFile(http, "index.html"));
        routes.MapGet("/dashboard/{name}", http => SendFile(http, (string)http.Request.RouteValues["name"]!));
        Get("jobs", async http => Jobs(http.Request.Query["find"].ToString()));
        Get("jobs/{number:long}", async http => JobDetails.Of(JobOf(http), queue));
        Get("spiders", async _ => new { projects = await Task.WhenAll(projects.Names.Select(Project)) });
        Get("schedules", async _ => new
        {
            problem = settings.Problem,
            schedules = settings.Value.Schedules.Select(Describe),
        });
        Post("jobs", Run);
        Post("jobs/{number:long}/{action}", async http =>
            Act(JobOf(http).Number, (string)http.Request.RouteValues["action"]!)
        );
        Post("schedules", async http => new { scheduler.RunNow(http.Request.Query["name"].ToString()).Number });
    }

    private static async Task SendFile(HttpContext http, string name)
    {
        await using var file = typeof(DashboardApi).Assembly.GetManifestResourceStream($"dashboard/{name}");
        var isKnown = new FileExtensionContentTypeProvider().TryGetContentType(name, out var type);
        await (
            file is null || !isKnown ? Results.NotFound() : Results.Stream(file, $"{type}; charset=utf-8")
        ).ExecuteAsync(http);
    }

    private ServerJob JobOf(HttpContext http) =>
        queue.Find(long.Parse((string)http.Request.RouteValues["number"]!, CultureInfo.InvariantCulture))
        ?? throw new UsageException("There is no such job. It may have been deleted.");

    private object Jobs(string find)
    {
        object Part(IEnumerable<ServerJob> jobs)
        {
            var found = jobs.Where(job =>
                    $"{job.Project}/{job.Spider} {job.Id} {job.Outcome}".Contains(
                        find,
                        StringComparison.OrdinalIgnoreCase
                    )
                )
                .ToList();
            return new { found.Count, jobs = found.Take(JobsPerList).Select(JobDetails.Line) };
        }

        var all = queue.Snapshot(int.MaxValue);
        return new
        {
            settings.Value.MaxJobs,
            running = Part(all.Running),
            waiting = Part(all.Waiting),
            finished = Part(Enumerable.Reverse(all.Finished)),
        };
    }

    private async Task<object> Project(string name)
    {
        var catalog = await projects.CatalogOf(name, null);
        return new
        {
            name,
            version = projects.VersionsOf(name).LastOrDefault(),
            catalog.Spiders,
            catalog.Problems,
        };
    }

    private object Describe(Schedule schedule) =>
        new
        {
            schedule.Name,
            schedule.Job.Spider,
            schedule.Cron,
            zone = schedule.Zone.Id,
            schedule.Jitter,
            next = scheduler.NextStartOf(schedule),
            last = queue.All.LastOrDefault(job => job.Schedule == schedule.Name) is { } job
                ? JobDetails.Line(job)
                : null,
        };

    private async Task<object> Run(HttpContext http)
    {
        var form = await System.Text.Json.JsonSerializer.DeserializeAsync<RunForm>(http.Request.Body, ServerJob.Json);
        if (
            form is not { Project: not null, Spider: not null, Arguments: not null, Settings: not null }
            || form.Arguments.Values.Concat(form.Settings.Values).Contains(null)
        )
            throw new UsageException("The form needs a project, a spider, arguments and settings.");
        var job = new ServerJob(form.Project, form.Spider, JobIntake.NewId())
        {
            Arguments = form.Arguments,
            Settings = form.Settings,
            Priority = form.Priority,
        };
        return new { (await intake.Accept(job)).Number };
    }

    private object Act(long number, string action)
    {
        Action<long> act = action switch
        {
            "stop" => launcher.Cancel,
            "pause" => launcher.Pause,
            "resume" => each => launcher.Resume(each),
            "retry" => each => launcher.Resume(each, retriesFailures: true),
            "delete" => launcher.Delete,
            _ => throw new UsageException($"There is no action '{action}'."),
        };
        act(number);
        return new { isGone = queue.Find(number) is null };
    }

    private sealed record RunForm(
        string? Project,
        string? Spider,
        Dictionary<string, string>? Arguments,
        Dictionary<string, string>? Settings,
        double Priority
    );
}
