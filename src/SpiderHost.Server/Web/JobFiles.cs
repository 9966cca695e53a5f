using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Runtime;
using SpiderHost.Server.Jobs;
using SpiderHost.Text;

namespace SpiderHost.Server.Web;

/// <summary>
/// A job's log and items at Scrapyd's URLs. A URL only picks a job from the queue, and is never made into a path.
/// </summary>
internal sealed class JobFiles(ServerSetup setup, JobQueue queue)
{
    private const string Text = "text/plain; charset=utf-8";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapMethods("/logs/{**path}", ["GET", "HEAD"], http =>
            Find(http) is (var job, "log") ? SendLog(http, job) : NotFound(http)
        );
        routes.MapMethods("/items/{**path}", ["GET", "HEAD"], http => Find(http) switch
            {
                (var job, "jl") => SendLines(http, job),
                (var job, var format) when OutputTarget.FileFormats.Contains(format) => SendFile(http, job, format),
                _ => NotFound(http),
            });
    }

    private static Task NotFound(HttpContext http) =>
        Replies.Error(http, "no such job has started", StatusCodes.Status404NotFound);

    private (ServerJob Job, string Extension)? Find(HttpContext http)
    {
        var path = http.Request.RouteValues["path"] as string ?? "";
        var point = path.LastIndexOf('.');
        return
            point > 0
            && queue.All.LastOrDefault(job =>
                job.Started is not null && path[..point] == $"{job.Project}/{job.Spider}/{job.Id}"
            )
                is { } found
            ? (found, path[(point + 1)..])
            : null;
    }

    private async Task SendLog(HttpContext http, ServerJob job)
    {
        await using var log = new FileStream(
            queue.LogOf(job),
            FileMode.OpenOrCreate,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete
        );
        await Results.Stream(log, Text, enableRangeProcessing: true).ExecuteAsync(http);
    }

    private async Task SendLines(HttpContext http, ServerJob job)
    {
        http.Response.ContentType = Text;
        foreach (var view in JobData.Views(queue.FolderOf(job)))
        {
            for (
                var (sent, count) = (0L, view.ItemCount);
                view.ReadItems(sent, count) is [.., var last] batch;
                sent = last.Id
            )
                await http.Response.Body.WriteAsync(
                    batch.SelectMany(item => item.Json.Append((byte)'\n')).ToArray(),
                    http.RequestAborted
                );
        }
    }

    private async Task SendFile(HttpContext http, ServerJob job, string format)
    {
        var folder = Directory.CreateDirectory(
            Path.Combine(queue.FolderOf(job), $"download-{Path.GetRandomFileName()}")
        );
        try
        {
            var target = new OutputTarget(Path.Combine(folder.FullName, $"items.{format}"), format, Replaces: false);
            await DedicatedThread.Run(() => WriteAll(job, target));
            await using var file = new FileStream(target.Path, FileMode.OpenOrCreate, FileAccess.Read);
            await Results
                .Stream(file, "application/octet-stream", SafeFileName.Of($"{job.Spider}-{job.Id}.{format}"))
                .ExecuteAsync(http);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private void WriteAll(ServerJob job, OutputTarget target)
    {
        foreach (var view in JobData.Views(queue.FolderOf(job)))
            Export.Run(
                view,
                target,
                new OutputContext(view.Record.Id, view.Record.Spider, new Settings(), setup.Secrets, setup.Log)
                {
                    FindCustom = unknown => throw unknown.UnknownFormat(),
                }
            );
    }
}
