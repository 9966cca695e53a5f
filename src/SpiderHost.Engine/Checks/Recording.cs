using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Checks;

/// <summary>
/// A few pages with no cookies or secrets in them, which stand in for the network when a spider is checked.
/// </summary>
internal sealed class Recording(IReadOnlyList<RecordedPage> pages) : IDownloadMiddleware
{
    private readonly HashSet<RecordedPage> _asked = [];

    public IReadOnlyList<RecordedPage> Pages => pages;

    public IEnumerable<RecordedPage> NeverAskedFor => pages.Except(_asked);

    public static Recording Of(IReadOnlyList<Response> responses, Secrets secrets)
    {
        var cookies = responses.SelectMany(response =>
            response
                .Headers.GetAll("Set-Cookie")
                .Select(line => line.Split(';')[0])
                .Concat(response.Request.Headers["Cookie"]?.Split("; ") ?? [])
        );
        RecordedPage.ProtectCookies(cookies.Select(pair => pair.Split('=', 2)[^1].Trim()), secrets);
        var pages = responses.Where(response => !response.Request.DownloadState.IsInternal);
        return new([.. pages.Select(response => RecordedPage.WithoutSecrets(response, secrets))]);
    }

    public bool Has(Request request) => Find(request) is not null;

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var page = Find(request)
            ?? throw new FetchException(new Failure(FailureKind.Refused, "not in the recording", request));
        lock (_asked)
            _asked.Add(page);
        return Task.FromResult(
            new Response(request, page.Status, page.Headers, page.Body) { DownloadedAt = page.DownloadedAt }
        );
    }

    private RecordedPage? Find(Request request)
    {
        if (request.ParsedUrl is not { } url)
            return null;
        return pages.FirstOrDefault(page =>
            page.Method == request.Method
            && page.RequestBody == RecordedPage.HashOf(request.Body.Span)
            && WebUrl.Parse(page.Url) is { } recorded
            && CanonicalUrl.Of(recorded) == CanonicalUrl.Of(url)
        );
    }
}
