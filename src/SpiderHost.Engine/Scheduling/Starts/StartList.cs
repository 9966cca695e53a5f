using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Turns a start URL that is written @source into a request for each row of that source.</summary>
internal sealed class StartList(
    RowReader rows,
    LocalPages localPages,
    CurrentSettings current,
    CrawlDiagnostics diagnostics
)
{
    public static bool IsUrlTitle(string name) =>
        Text.Spelling.Fold(name.Replace(" ", ""))
            is "url"
                or "urls"
                or "starturl"
                or "link"
                or "links"
                or "href"
                or "uri"
                or "website";

    public async IAsyncEnumerable<Request> Expand(
        IAsyncEnumerable<Request> requests,
        Func<Request, Task<Response>> fetch
    )
    {
        await foreach (var request in requests)
        {
            if (request is null)
                continue;
            var expanded = SourceOf(request) is { } source
                ? ReadList(request, source, fetch)
                : new[] { request }.ToAsyncEnumerable();
            await foreach (var page in expanded.SelectMany(localPages.Expand))
                yield return page;
        }
    }

    private static string? SourceOf(Request request)
    {
        if (request.Url is ['@', .. var source])
            return source;
        return QueueUrl.IsOne(request.Url) ? request.Url : null;
    }

    private async IAsyncEnumerable<Request> ReadList(
        Request request,
        string source,
        Func<Request, Task<Response>> fetch
    )
    {
        var isQueue = QueueUrl.IsOne(source);
        string? column = null;
        var firstRows = new Dictionary<ulong, ulong>();
        await foreach (var row in rows.Read(source, current.Settings.StartQuery, fetch))
        {
            if (column is null || !row.ContainsKey(column))
                column = UrlColumnOf(row);
            if (column is null || row[column] is not string { Length: > 0 } url)
            {
                diagnostics.Add(
                    "start/row_without_url_count",
                    "start rows with no URL",
                    Spelling.Shorten(row.ToString()),
                    Serilog.Events.LogEventLevel.Warning
                );
                continue;
            }

            row.Remove(column);
            var listed = isQueue ? FromMessage(request, row) : request;
            yield return listed with
            {
                Url = url,
                Fields = row.Count == 0 ? request.Fields : request.Fields.Merge(new ValueSet(row)),
                Source = listed.Source with { IsListed = true, IsMessage = isQueue },
                ListingState = request.ListingState with
                {
                    LineKey = isQueue ? null : KeyOfRepeat(url, row, firstRows),
                },
            };
        }
    }

    /// <summary>
    /// A key that gets a row past the duplicate filter, if an earlier row had the same URL and other values.
    /// </summary>
    private static string? KeyOfRepeat(string url, Item values, Dictionary<ulong, ulong> firstRows)
    {
        if (values.Count == 0)
            return null;
        var page = Hash.Of(WebUrl.Parse(url) is { } parsed ? CanonicalUrl.Of(parsed) : url);
        var text = values.ToString();
        return firstRows.TryAdd(page, Hash.Of(text)) || firstRows[page] == Hash.Of(text) ? null : Hash.Key(text);
    }

    /// <summary>
    /// Applies the keys that scrapy-redis reads. With a method such as POST, the other keys are a form.
    /// </summary>
    private static Request FromMessage(Request request, Item row)
    {
        object? Take(string key) => row[key] is var value && row.Remove(key) ? value : null;
        request = request with
        {
            Meta = Take("meta") is Item meta ? request.Meta.Merge(new ValueSet(meta)) : request.Meta,
            DontFilter = Take("dont_filter") is not false || request.DontFilter,
            Source = request.Source with { MessageId = Take(QueueSources.IdField) as string },
            Method = Take("method") as string ?? request.Method,
        };
        if (request is { Method: "GET" or "HEAD" } or { Body.IsEmpty: false })
            return request;
        request = request.WithFormData(row);
        foreach (var name in row.Keys.ToList())
            row.Remove(name);
        return request;
    }

    private static string? UrlColumnOf(Item row) =>
        row.Keys.FirstOrDefault(name => name.Equals("url", StringComparison.OrdinalIgnoreCase))
        ?? row.Keys.FirstOrDefault(IsUrlTitle)
        ?? row.FirstOrDefault(cell => cell.Value is string text && UrlParser.SchemeOf(text) is "http" or "https").Key
        ?? (row.Count == 1 ? row.Keys.First() : null);
}
