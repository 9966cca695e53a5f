using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Schedules;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Web;

/// <summary>The JSON endpoints that only the dashboard calls.</summary>
internal sealed class DashboardApi(
    SettingsMonitor settings,
    JobQueue queue,
    ProjectStore projects,
    JobLauncher launcher,
    JobSubmitter submitter,
    Scheduler scheduler,
    JobDetails details
)
{
    private const int MaxJobsPerList = 100;

    public void Map(IEndpointRouteBuilder routes)
    {
        void Get(string path, Func<HttpContext, Task<object>> handler) =>
            routes.MapGet($"/dashboard/api/{path}", async http => await JsonResponses.Ok(http, await handler(http)));
        void Post(string path, Func<HttpContext, Task<object>> handler) =>
            routes.MapPost($"/dashboard/api/{path}", async http => await JsonResponses.Ok(http, await handler(http)));

        Get("jobs", async http => ListJobs(http.Request.Query["find"].ToString()));
        Get("jobs/{number:long}", async http => details.Read(FindJob(http)));
        Get("spiders", async _ => new { projects = await Task.WhenAll(projects.Names.Select(DescribeProject)) });
        Get("schedules", async _ => new
        {
            problem = settings.Problem,
            schedules = settings.Current.Schedules.Select(DescribeSchedule),
        });
        Post("jobs", SubmitJob);
        Post("jobs/{number:long}/{action}", async http =>
            ApplyAction(FindJob(http).Number, (string)http.Request.RouteValues["action"]!)
        );
        Post("schedules", async http => new { scheduler.RunNow(http.Request.Query["name"].ToString()).Number });
    }

    private ServerJob FindJob(HttpContext http) =>
        queue.Find(long.Parse((string)http.Request.RouteValues["number"]!, CultureInfo.InvariantCulture))
        ?? throw new UsageException("There is no such job. It may have been deleted.");

    private object ListJobs(string find)
    {
        object Filter(IEnumerable<ServerJob> jobs)
        {
            var found = jobs.Where(job =>
                    $"{job.Project}/{job.Spider} {job.Id} {job.Outcome}".Contains(
                        find,
                        StringComparison.OrdinalIgnoreCase
                    )
                )
                .ToList();
            return new { found.Count, jobs = found.Take(MaxJobsPerList).Select(JobDetails.Summary) };
        }

        var all = queue.Snapshot(int.MaxValue);
        return new
        {
            settings.Current.MaxJobs,
            running = Filter(all.Running),
            waiting = Filter(all.Waiting),
            finished = Filter(Enumerable.Reverse(all.Finished)),
        };
    }

    private async Task<object> DescribeProject(string name)
    {
        var catalog = await projects.GetCatalog(name, null);
        return new
        {
            name,
            version = projects.GetVersions(name).LastOrDefault(),
            catalog.Spiders,
            catalog.Problems,
        };
    }

    private object DescribeSchedule(Schedule schedule)
    {
        var lastRun = queue.All.LastOrDefault(job => job.Schedule == schedule.Name);
        return new
        {
            schedule.Name,
            schedule.Job.Spider,
            schedule.Cron,
            zone = schedule.Zone.Id,
            schedule.Jitter,
            next = scheduler.GetNextStart(schedule),
            last = lastRun is null ? null : JobDetails.Summary(lastRun),
        };
    }

    private async Task<object> SubmitJob(HttpContext http)
    {
        var form = await JsonSerializer.DeserializeAsync<RunForm>(http.Request.Body, ServerJson.Options);
        if (
            form is not { Project: not null, Spider: not null, Arguments: not null, Settings: not null }
            || form.Arguments.Values.Concat(form.Settings.Values).Contains(null)
        )
            throw new UsageException("The form needs a project, a spider, arguments and settings.");
        var job = new ServerJob(form.Project, form.Spider, JobSubmitter.NewId())
        {
            Arguments = form.Arguments,
            Settings = form.Settings,
            Priority = form.Priority,
        };
        return new { (await submitter.Submit(job)).Number };
    }

    private object ApplyAction(long number, string action)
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
