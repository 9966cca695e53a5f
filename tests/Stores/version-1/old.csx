// Leaves a small unfinished job with one of everything in it. It answers its own requests, so it needs no site.
class Old : Spider, IDownloadMiddleware
{
    static readonly bool IsFirstRun = true;

    protected override IEnumerable<string> StartUrls => ["http://old.test/"];

    protected override void Configure(Settings settings) => settings.ConcurrentRequests = 1;

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        if (IsFirstRun && request.Method == "POST")
            await Task.Delay(Timeout.Infinite, cancellation);
        return new Response(request, 200, Headers.Empty, Encoding.UTF8.GetBytes(IsFirstRun ? "first run" : "later run"));
    }

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        State.Set("s", "kept");
        Cookies.Set(response.Url, "name", "c");
        yield return new { page = "/" };
        yield return response.Follow("/throws", Throws);
        yield return response.Follow("/queued", Queued).WithField("f", new[] { 1 }).WithMeta("m", 2).WithJson(new { a = 1 }) with { Priority = -1 };
    }

    async IAsyncEnumerable<object> Throws(Response response)
    {
        yield return new { page = "/throws", body = response.Text };
        if (IsFirstRun)
        {
            Close("enough");
            throw new Exception("on purpose");
        }
    }

    async IAsyncEnumerable<object> Queued(Response response)
    {
        var sent = $"{response.Request.Method} {Encoding.UTF8.GetString(response.Request.Body.Span)}";
        yield return new { page = "/queued", meta = response.Meta["m"], sent, state = State["s"], cookie = Cookies.For(response.Url)["name"] };
        yield return response.Follow("/");
    }
}
