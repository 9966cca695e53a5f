using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Turns a start URL that is written @source into a request for each row of that source.</summary>
internal static class StartList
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

    public static async IAsyncEnumerable<Request> Expand(IAsyncEnumerable<Request> requests, CrawlServices crawl)
    {
        await foreach (var request in requests)
        {
            if (
                request is null
                || (
                    request.Url is ['@', .. var named] ? named
                    : QueueUrl.IsOne(request.Url) ? request.Url
                    : null
                )
                    is not { } source
            )
            {
                foreach (var page in request is null ? [] : LocalPages.Expand(request, crawl))
                    yield return page;
                continue;
            }
            string? column = null;
            await foreach (var row in crawl.Rows.Read(source, crawl.Settings.StartQuery))
            {
                column = column is not null && row.ContainsKey(column) ? column : UrlColumnOf(row);
                if (column is null || row[column] is not string { Length: > 0 } url)
                {
                    crawl.Diagnostics.Add(
                        "start/row_without_url_count",
                        "start rows with no URL",
                        Text.Spelling.Shorten(row.ToString()),
                        Serilog.Events.LogEventLevel.Warning
                    );
                    continue;
                }
                row.Remove(column);
                var listed = (QueueUrl.IsOne(source) ? FromMessage(request, row) : request) with
                {
                    Url = url,
                    Fields = row.Count == 0 ? request.Fields : request.Fields.Merge(new ValueSet(row)),
                    Source = request.Source with { IsListed = true, IsMessage = QueueUrl.IsOne(source) },
                };
                foreach (var page in LocalPages.Expand(listed, crawl))
                    yield return page;
            }
        }
    }

    /// <summary>
    /// Takes out of a row what scrapy-redis gives a meaning to. With a method, its other values are a form.
    /// </summary>
    private static Request FromMessage(Request request, Item row)
    {
        object? Take(string key) => row[key] is var value && row.Remove(key) ? value : null;
        Take("_id");
        request = request with
        {
            Meta = Take("meta") is Item meta ? request.Meta.Merge(new ValueSet(meta)) : request.Meta,
            DontFilter = Take("dont_filter") is true || request.DontFilter,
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
