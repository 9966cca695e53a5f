using System.Net;
using Microsoft.AspNetCore.Http;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web;

/// <summary>
/// The listings under /logs/ and /items/, made from the queue's jobs in the form that ScrapydWeb reads.
/// </summary>
/// <param name="root">The first part of the path: logs or items.</param>
/// <param name="extension">The extension of each job's file.</param>
/// <param name="describeSize">What the Size column shows for a job.</param>
internal sealed class DirectoryListing(string root, string extension, Func<ServerJob, string> describeSize)
{
    /// <summary>Null if no job is under that path.</summary>
    public IResult? For(HttpRequest request, IEnumerable<ServerJob> jobs)
    {
        var folder = request.Value("path").TrimEnd('/') is { Length: > 0 } given ? $"{given}/" : "";

        // A jobid may be used again, and its URL then names the latest job.
        var entries = jobs.Reverse()
            .Select(job => (Job: job, Path: $"{job.Project}/{job.Spider}/{job.Id}.{extension}"))
            .Where(each => each.Job.Started is not null && each.Path.StartsWith(folder, StringComparison.Ordinal))
            .Select(each => (each.Job, Parts: each.Path[folder.Length..].Split('/')))
            .Select(each => new Entry(each.Parts[0], IsFolder: each.Parts.Length > 1, each.Job))
            .DistinctBy(entry => (entry.Name, entry.IsFolder))
            .OrderByDescending(entry => entry.IsFolder)
            .ThenBy(entry => entry.Name, StringComparer.Ordinal)
            .ToList();
        if (entries.Count == 0 && folder.Length > 0)
            return null;
        if (!request.Path.Value!.EndsWith('/'))
            return Results.Redirect($"{ForwardedPrefix.Of(request)}{request.Path.ToUriComponent()}/");

        var title = WebUtility.HtmlEncode($"Directory listing for /{root}/{folder}");
        var page = $"""
            <!DOCTYPE html>
            <html lang="en"><head><title>{title}</title></head><body><h1>{title}</h1>
            <table><thead><tr><th>Filename</th><th>Size</th><th>Content type</th><th>Content encoding</th></tr></thead>
            <tbody>
            {string.Concat(entries.Select(Row))}</tbody></table></body></html>
            """;
        return Results.Text(page, "text/html; charset=utf-8");
    }

    // ScrapydWeb's regular expression needs each cell indented on its own line. Only its latest versions allow
    // Scrapyd's fifth column, "Last modified", so that is left out.
    private string Row(Entry entry, int index)
    {
        var (slash, size, type) = entry.IsFolder ? ("/", "", "Directory") : ("", describeSize(entry.Job), "text/plain");
        var link =
            $"<a href=\"{Uri.EscapeDataString(entry.Name)}{slash}\">{WebUtility.HtmlEncode(entry.Name)}{slash}</a>";
        string[] cells = [link, size, $"[{type}]", ""];
        var lines = string.Concat(cells.Select(cell => $"    <td>{cell}</td>\n"));
        return $"<tr class=\"{(index % 2 == 0 ? "odd" : "even")}\">\n{lines}</tr>\n";
    }

    private sealed record Entry(string Name, bool IsFolder, ServerJob Job);
}
