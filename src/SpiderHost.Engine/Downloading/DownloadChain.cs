using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Cookies;

namespace SpiderHost.Engine.Downloading;

/// <summary>A request's way to the network. This is the only place that knows the steps and their order.</summary>
internal sealed class DownloadChain(CrawlServices crawl) : IDisposable
{
    private readonly HttpDownloader _http = new(crawl);

    private readonly IDownloadMiddleware[] _steps =
    [
        new StatusMiddleware(crawl),
        new RedirectMiddleware(crawl),
        new RetryMiddleware(crawl),
        new SlotMiddleware(crawl.Slots),
        new CookieMiddleware(crawl, new CookieJar(crawl.Clock)),
    ];

    /// <summary>The response, or a <see cref="FetchException"/>. Either names the request as the spider made it.</summary>
    public async Task<Response> Download(Request request, CancellationToken cancellation)
    {
        try
        {
            return Adopt(await Step(0, request, cancellation), request);
        }
        catch (FetchException error)
        {
            var response = error.Failure.Response is { } sent ? Adopt(sent, request) : null;
            throw new FetchException(error.Failure with { Request = request, Response = response });
        }
    }

    public void Dispose() => _http.Dispose();

    private Response Adopt(Response response, Request request)
    {
        var adopted = response.For(request);
        adopted.Findings = crawl.Findings;
        return adopted;
    }

    private Task<Response> Step(int index, Request request, CancellationToken cancellation) => index == _steps.Length
        ? _http.Download(request, cancellation)
        : _steps[index].Download(request, onward => Step(index + 1, onward, cancellation), cancellation);
}
