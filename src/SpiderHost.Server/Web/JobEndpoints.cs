using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Web;

/// <summary>The dashboard's calls that list, show, start and steer jobs.</summary>
internal sealed class JobEndpoints(
    SettingsMonitor settings,
    JobQueue queue,
    JobFinder finder,
    JobLauncher launcher,
    JobSubmitter submitter,
    JobDetails details
)
{
    private const int MaxJobsPerList = 100;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapDashboard("jobs", Routes.Read, async request => List(request.Value("find")));
        routes.MapDashboard("jobs/{key}", Routes.Read, async request =>
            details.Read(finder.Find(request.Value("key")))
        );
        routes.MapDashboard("jobs", Routes.Write, async request =>
            await Submit((await request.ReadJson<JobForm>()).ToJob(JobSubmitter.NewId()))
        );
        routes.MapDashboard("jobs/{key}/{action}", Routes.Write, request =>
            Apply(finder.Find(request.Value("key")), request.Value("action"))
        );
    }

    private static ServerJob WithBrowser(ServerJob job) =>
        job with
        {
            Settings = new(job.Settings) { [nameof(Settings.Render)] = "always" },
        };

    private object List(string find)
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

    private async Task<object> Submit(ServerJob job) => new { key = JobFinder.KeyOf(await submitter.Submit(job)) };

    /// <summary>Replies with the key of the job to show next, which is null if the job is gone.</summary>
    private async Task<object> Apply(ServerJob job, string action)
    {
        if (job.CommandLineFolder is not null)
            throw new UsageException("This job was started from the command line, and is controlled from there.");
        var copy = action switch
        {
            "again" => JobSubmitter.CopyOf(job),
            "accept" => JobSubmitter.CopyOf(job) with { AcceptsFillRates = true },
            "render" => WithBrowser(JobSubmitter.CopyOf(job)),
            _ => null,
        };
        if (copy is not null)
            return await Submit(copy);

        Action<long> act = action switch
        {
            "stop" => launcher.Cancel,
            "pause" => launcher.Pause,
            "resume" => number => launcher.Resume(number),
            "retry" => number => launcher.Resume(number, retriesFailures: true),
            "reread" => number => launcher.Resume(number, rereadsIncomplete: true),
            "delete" => launcher.Delete,
            _ => throw new UsageException($"There is no action '{action}'."),
        };
        act(job.Number);
        return new { key = queue.Find(job.Number) is null ? null : JobFinder.KeyOf(job) };
    }
}
