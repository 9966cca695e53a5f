using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Web;

/// <summary>Scrapyd's HTML table of jobs, which tools such as ScrapydWeb parse.</summary>
internal sealed class JobsPage(SettingsMonitor settings, JobQueue queue, TimeProvider clock)
{
    private const string TimeFormat = "yyyy-MM-dd HH:mm:ss";

    private static readonly string[] Columns =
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

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGet("/jobs", http =>
            Results.Text(Render(ForwardedPrefix.Of(http.Request)), "text/html; charset=utf-8").ExecuteAsync(http)
        );

    private string Render(string prefix)
    {
        var jobs = queue.Snapshot(settings.Current.KeepFinished);
        var headings = string.Concat(Columns.Select(column => $"<th>{column}</th>"));
        var sections =
            Section("Pending", jobs.Waiting, prefix)
            + Section("Running", jobs.Running, prefix)
            + Section("Finished", jobs.Finished, prefix);
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><title>SpiderHost</title></head><body><h1>Jobs</h1><p><a href="./">Dashboard</a></p>
            <table id="jobs" border="1"><thead><tr>{headings}</tr></thead>
            {sections}</table></body></html>
            """;
    }

    private string Section(string title, List<ServerJob> jobs, string prefix) =>
        $"<tbody><tr><th colspan=\"{Columns.Length}\">{title}</th></tr>\n"
        + $"{string.Concat(jobs.Select(job => Row(job, prefix)))}</tbody>";

    // ScrapydWeb reads these rows with a regular expression that allows no attribute and no space between the cells.
    private string Row(ServerJob job, string prefix)
    {
        var started = job.State is JobState.Running or JobState.Finished ? job.Started : null;
        var runtime = (job.Ended ?? clock.GetUtcNow()) - started;
        string?[] texts =
        [
            job.Project,
            job.Spider,
            job.Id,
            $"{job.Pid}",
            JobJson.FormatTime(started, TimeFormat),
            runtime is { } time ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : "",
            JobJson.FormatTime(job.Ended, TimeFormat),
        ];
        string[] links = started is null
            ? ["", ""]
            :
            [
                $"<a href=\"{prefix}{JobJson.LogUrl(job)}\">Log</a>",
                $"<a href=\"{prefix}{JobJson.ItemsUrl(job)}\">Items</a>",
            ];
        var cells = texts.Select(WebUtility.HtmlEncode).Concat(links).Select(cell => $"<td>{cell}</td>");
        return $"<tr>{string.Concat(cells)}</tr>\n";
    }
}
