using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Web;

/// <summary>Metrics in Prometheus's text format.</summary>
internal sealed class MetricsEndpoint(JobQueue queue)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/metrics", http =>
            Results.Text(Render(), "text/plain; version=0.0.4; charset=utf-8").ExecuteAsync(http)
        );
    }

    private static string EscapeLabel(string value) =>
        value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");

    private static long LastSuccess(IEnumerable<ServerJob> jobs) =>
        jobs.Where(job => job.Outcome == Outcome.Succeeded).Max(job => job.Ended)?.ToUnixTimeSeconds() ?? 0;

    private static (string Kind, long Count)[] LatestChanges(IEnumerable<ServerJob> jobs) =>
        jobs.Where(job => job.Totals.Changes is not null).MaxBy(job => job.Ended)?.Totals.Changes
            is var (added, changed, removed)
            ? [("new", added), ("changed", changed), ("removed", removed)]
            : [];

    // All are gauges, since deleting an old job lowers the sums.
    private string Render()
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
        var spiders = jobs.GroupBy(job =>
                $"project=\"{EscapeLabel(job.Project)}\",spider=\"{EscapeLabel(job.Spider)}\""
            )
            .ToList();
        Gauge(
            "jobs",
            "Jobs by state.",
            Enum.GetValues<JobState>()
                .Select(state => ($"state=\"{JobJson.SnakeCase(state)}\"", jobs.LongCount(job => job.State == state)))
        );
        Gauge(
            "finished_jobs",
            "Finished jobs by outcome.",
            spiders.SelectMany(spider =>
                spider
                    .Select(job => job.Outcome)
                    .OfType<Outcome>()
                    .CountBy(outcome => outcome)
                    .Select(each => ($"{spider.Key},outcome=\"{JobJson.SnakeCase(each.Key)}\"", (long)each.Value))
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
            spiders.Select(spider => (spider.Key, LastSuccess(spider)))
        );
        Gauge(
            "changes",
            "Records that the latest compared job found new, changed or removed.",
            spiders.SelectMany(spider =>
                LatestChanges(spider).Select(each => ($"{spider.Key},change=\"{each.Kind}\"", each.Count))
            )
        );
        return text.ToString();
    }
}
