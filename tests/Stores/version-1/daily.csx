// Leaves the history of a trusted job: its fill rates, its finished detail pages, and its position in a table.
class Daily : MasterSpider, IDownloadMiddleware
{
    protected override Site Site => new()
    {
        StartUrl = "http://old.test/",
        Lines = "a",
        OnLine = { ["title"] = "." },
        DetailUrl = ".",
        OnDetailPage = { ["text"] = "p" },
    };

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var body = request.Url.EndsWith("/") ? "<a href=one>one</a><a href=two>two</a>" : $"<p>whole {request.Url[^3..]}";
        return new Response(request, 200, Headers.Empty, Encoding.UTF8.GetBytes(body));
    }
}
