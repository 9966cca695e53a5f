// Leaves a finished job in which one page failed and gave a partial item, and another threw after its first item.
class Partial : MasterSpider, IDownloadMiddleware
{
    static readonly bool IsFirstRun = true;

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
        var body = request.Url.EndsWith("/") ? "<a href=good>good</a><a href=fails>fails</a><a href=throws>throws</a>" : "<p>whole";
        var status = IsFirstRun && request.Url.EndsWith("fails") ? 404 : 200;
        return new Response(request, status, Headers.Empty, Encoding.UTF8.GetBytes(body));
    }

    protected override async IAsyncEnumerable<object> ParseItem(Response response)
    {
        if (IsFirstRun && response.Url.EndsWith("throws"))
        {
            yield return new { text = "half" };
            throw new Exception("on purpose");
        }

        await foreach (var item in base.ParseItem(response))
            yield return item;
    }
}
