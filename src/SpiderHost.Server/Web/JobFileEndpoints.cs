using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;
using SpiderHost.Text;

namespace SpiderHost.Server.Web;

/// <summary>
/// A job's log and items at Scrapyd's URLs. A URL only picks a job from the queue, and is never made into a path.
/// </summary>
internal sealed class JobFileEndpoints(JobQueue queue, JobFinder finder, JobStoreReader stores, ICrawlEngine engine)
{
    private const string PlainText = "text/plain; charset=utf-8";

    public void Map(IEndpointRouteBuilder routes)
    {
        var logs = new DirectoryListing("logs", "log", DescribeLogSize);
        var items = new DirectoryListing("items", "jl", job => $"{job.Totals.Items} items");
        routes.MapMethods("/logs/{**path}", Routes.Read, http =>
            Find(http) is (var job, "log") ? SendLog(http, job) : SendListing(http, logs)
        );
        routes.MapMethods("/items/{**path}", Routes.Read, http =>
            Find(http) is var (job, format) ? SendItems(http, job, format) : SendListing(http, items)
        );
        routes.MapGet($"{Routes.DashboardApi}/jobs/{{key}}/download/{{format}}", http =>
            SendItems(http, finder.Find(http.Request.Value("key")), http.Request.Value("format"))
        );
    }

    private static Task NotFound(HttpContext http) =>
        JsonResponses.Error(http, "no such job has started", StatusCodes.Status404NotFound);

    private string DescribeLogSize(ServerJob job) =>
        (new FileInfo(queue.GetLogPath(job)) is { Exists: true } log ? log.Length : 0) switch
        {
            < 1 << 10 and var bytes => $"{bytes}B",
            < 1 << 20 and var bytes => $"{bytes >> 10}K",
            var bytes => $"{bytes >> 20}M",
        };

    private Task SendListing(HttpContext http, DirectoryListing listing) =>
        listing.For(http.Request, queue.All)?.ExecuteAsync(http) ?? NotFound(http);

    private Task SendItems(HttpContext http, ServerJob job, string format)
    {
        if (format == "jl")
            return SendJsonLines(http, job);
        return engine.ExportFormats.Contains(format) ? SendExport(http, job, format) : NotFound(http);
    }

    private (ServerJob Job, string Extension)? Find(HttpContext http)
    {
        var path = http.Request.RouteValues["path"] as string ?? "";
        var dot = path.LastIndexOf('.');
        if (dot <= 0)
            return null;
        var found = queue.All.LastOrDefault(job =>
            job.Started is not null && path[..dot] == $"{job.Project}/{job.Spider}/{job.Id}"
        );
        return found is null ? null : (found, path[(dot + 1)..]);
    }

    private async Task SendLog(HttpContext http, ServerJob job)
    {
        await using var log = new FileStream(
            queue.GetLogPath(job),
            FileMode.OpenOrCreate,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete
        );
        await Results.Stream(log, PlainText, enableRangeProcessing: true).ExecuteAsync(http);
    }

    private async Task SendJsonLines(HttpContext http, ServerJob job)
    {
        http.Response.ContentType = PlainText;
        foreach (var batch in stores.OpenStores(job).SelectMany(view => view.ReadItems()))
        {
            var lines = batch.SelectMany(json => json.Append((byte)'\n')).ToArray();
            await http.Response.Body.WriteAsync(lines, http.RequestAborted);
        }
    }

    private async Task SendExport(HttpContext http, ServerJob job, string format)
    {
        var folder = Directory.CreateDirectory(
            Path.Combine(queue.GetFolder(job), $"download-{Path.GetRandomFileName()}")
        );
        try
        {
            var path = Path.Combine(folder.FullName, $"items.{format}");

            // An export blocks for long, so it gets a thread of its own.
            await Task.Factory.StartNew(
                () => Export(job, path, format),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            await using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read);
            await Results
                .Stream(file, "application/octet-stream", SafeFileName.Of($"{job.Spider}-{job.Id}.{format}"))
                .ExecuteAsync(http);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private void Export(ServerJob job, string path, string format)
    {
        foreach (var view in stores.OpenStores(job))
            view.ExportTo(path, format);
    }
}
