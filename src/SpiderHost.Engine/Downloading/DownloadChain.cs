using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Caching;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Logins;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Downloading.Redirects;
using SpiderHost.Engine.Downloading.Rendering;
using SpiderHost.Engine.Downloading.Robots;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Downloading;

/// <summary>A request's way to the network. This is the only place that knows the steps and their order.</summary>
internal sealed class DownloadChain : IDisposable
{
    private readonly CrawlServices _crawl;
    private readonly HttpDownloader _http;
    private readonly IDownloadMiddleware[] _beforeScript;
    private readonly IDownloadMiddleware[] _afterScript;

    public DownloadChain(CrawlServices crawl)
    {
        _crawl = crawl;
        _http = new HttpDownloader(crawl);
        Login = new LoginMiddleware(crawl);
        Rendering = new RenderMiddleware(crawl);
        _beforeScript = [new StatusMiddleware(crawl), Login];

        // The script's own steps see a request once. These see each of its hops, and those after the retries each
        // attempt.
        _afterScript =
        [
            new LocalFileMiddleware(crawl),
            new RedirectMiddleware(crawl),
            new RobotsMiddleware(crawl),
            new CacheMiddleware(crawl),
            new RetryMiddleware(crawl),
            new CircuitBreakerMiddleware(crawl),
            new HeadersMiddleware(crawl),
            new CredentialsMiddleware(crawl),
            new ProxyMiddleware(crawl),
            new SlotMiddleware(crawl),
            new CookieMiddleware(crawl),
            .. crawl.Plan.IsReplay ? [] : new IDownloadMiddleware[] { new AddressGuard(crawl) },
            .. crawl.Plan.Interceptor is { } wire ? [wire] : Array.Empty<IDownloadMiddleware>(),
        ];
    }

    public LoginMiddleware Login { get; }

    public RenderMiddleware Rendering { get; }

    /// <summary>
    /// The response, or a <see cref="FetchException"/>. Either names the request as the spider made it.
    /// </summary>
    public async Task<Response> Download(Request request, Generation code, CancellationToken cancellation)
    {
        try
        {
            return Adopt(
                await Step(
                    [.. _beforeScript, .. code.DownloadSteps, Rendering, .. _afterScript],
                    0,
                    request,
                    cancellation
                ),
                request
            );
        }
        catch (FetchException error)
        {
            var response = error.Failure.Response is { } sent ? Adopt(sent, request) : null;
            throw new FetchException(error.Failure with { Request = request, Response = response });
        }
    }

    /// <summary>
    /// A request of the engine's own, which the script does not see, and whose status is left to the caller.
    /// </summary>
    public Task<Response> DownloadInternal(Request request, CancellationToken cancellation) =>
        DownloadPlain(
            request with
            {
                DownloadState = request.DownloadState with { IsInternal = true },
                AllowOffsite = true,
            },
            cancellation
        );

    /// <summary>
    /// Takes only the steps between the script and the network, as what a rendered page asks for does.
    /// </summary>
    public Task<Response> DownloadPlain(Request request, CancellationToken cancellation) =>
        Step(_afterScript, 0, request, cancellation);

    public Response Adopt(Response response, Request request)
    {
        var adopted = response.For(request);
        (adopted.Diagnostics, adopted.TreeChoice) = (_crawl.Diagnostics, _crawl.TreeChoice);
        return adopted;
    }

    public void Dispose()
    {
        Rendering.Dispose();
        _http.Dispose();
    }

    private Task<Response> Step(
        IDownloadMiddleware[] steps,
        int index,
        Request request,
        CancellationToken cancellation
    ) =>
        index == steps.Length
            ? _http.Download(request, cancellation)
            : steps[index].Download(request, onward => Step(steps, index + 1, onward, cancellation), cancellation);
}
