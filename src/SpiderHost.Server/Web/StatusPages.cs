using System.Globalization;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web;

/// <summary>Pages for other programs: Scrapyd's table of jobs, Prometheus's metrics and the health check.</summary>
internal sealed class StatusPages(CurrentSettings settings, JobQueue queue)
{
    public const string HealthPath = "/health";

    private const string ToSeconds = "yyyy-MM-dd HH:mm:ss";

    private static readonly string[] Titles =
    [
        "Project",
        "Spider",
        "Job",
        "PID",
        "Start",
        "Runtime",
        "Finish",
        "Log",
        "Items",
    ];

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapMethods(HealthPath, ["GET", "HEAD"], http => Replies.Ok(http, new { }));
        routes.MapGet("/jobs", http => Results.Text(JobsTable(), "text/html; charset=utf-8").ExecuteAsync(http));
        routes.MapGet("/metrics", http =>
            Results.Text(Metrics(), "text/plain; version=0.0.4; charset=utf-8").ExecuteAsync(http)
        );
    }

    // ScrapydWeb reads these rows with a regular expression that allows no attribute and no space between the cells.
    private static string Row(ServerJob job)
    {
        var started = job.State is JobState.Running or JobState.Finished ? job.Started : null;
        var runtime = (job.Ended ?? DateTimeOffset.UtcNow) - started;
        string?[] texts =
        [
            job.Project,
            job.Spider,
            job.Id,
            $"{job.Pid}",
            JobShapes.Time(started, ToSeconds),
            runtime is { } time ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : "",
            JobShapes.Time(job.Ended, ToSeconds),
        ];
        string[] links = started is null
            ? ["", ""]
            : [$"<a href=\"{JobShapes.LogUrl(job)}\">Log</a>", $"<a href=\"{JobShapes.ItemsUrl(job)}\">Items</a>"];
        return $"<tr>{string.Concat(texts.Select(WebUtility.HtmlEncode).Concat(links).Select(cell => $"<td>{cell}</td>"))}</tr>\n";
    }

    private static string Label(string value) => value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");

    private string JobsTable()
    {
        static string Part(string title, List<ServerJob> jobs) =>
            $"<tbody><tr><th colspan=\"{Titles.Length}\">{title}</th></tr>\n{string.Concat(jobs.Select(Row))}</tbody>";
        var jobs = queue.Snapshot(settings.Value.KeepFinished);
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><title>SpiderHost</title></head><body><h1>Jobs</h1><p><a href="./">Dashboard</a></p>
            <table id="jobs" border="1"><thead><tr>{string.Concat(
                Titles.Select(title => $"<th>{title}</th>")
            )}</tr></thead>
            {Part("Pending", jobs.Waiting)}{Part("Running", jobs.Running)}{Part(
                "Finished",
                jobs.Finished
            )}</table></body></html>
            """;
    }

    // All are gauges, since deleting an old job lowers the sums.
    private string Metrics()
    {
        var text = new StringBuilder();
        void Gauge(string name, string help, IEnumerable<(string Labels, long Value)> values)
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"# HELP spiderhost_{name} {help}\n# TYPE spiderhost_{name} gauge\n"
            );
            foreach (var (labels, value) in values)
                text.Append(CultureInfo.InvariantCulture, $"spiderhost_{name}{{{labels}}} {value}\n");
        }

        var jobs = queue.All.ToList();
        var spiders = jobs.GroupBy(job => $"project=\"{Label(job.Project)}\",spider=\"{Label(job.Spider)}\"").ToList();
        Gauge(
            "jobs",
            "Jobs by state.",
            Enum.GetValues<JobState>()
                .Select(state => ($"state=\"{JobShapes.NameOf(state)}\"", jobs.LongCount(job => job.State == state)))
        );
        Gauge(
            "finished_jobs",
            "Finished jobs by outcome.",
            spiders.SelectMany(spider =>
                spider
                    .Select(job => job.Outcome)
                    .OfType<Outcome>()
                    .CountBy(outcome => outcome)
                    .Select(each => ($"{spider.Key},outcome=\"{JobShapes.NameOf(each.Key)}\"", (long)each.Value))
            )
        );
        Gauge(
            "pages",
            "Pages of the jobs that are kept.",
            spiders.Select(spider => (spider.Key, spider.Sum(job => job.Totals.Pages)))
        );
        Gauge(
            "items",
            "Items of the jobs that are kept.",
            spiders.Select(spider => (spider.Key, spider.Sum(job => job.Totals.Items)))
        );
        Gauge(
            "errors",
            "Failed requests of the jobs that are kept.",
            spiders.Select(spider => (spider.Key, spider.Sum(job => job.Totals.Errors)))
        );
        Gauge(
            "last_success_timestamp_seconds",
            "When a job last succeeded, or 0.",
            spiders.Select(spider =>
                (
                    spider.Key,
                    spider.Where(job => job.Outcome == Outcome.Succeeded).Max(job => job.Ended)?.ToUnixTimeSeconds()
                        ?? 0
                )
            )
        );
        return text.ToString();
    }
}
