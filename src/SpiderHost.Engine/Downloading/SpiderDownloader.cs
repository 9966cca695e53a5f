using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading;

/// <summary>Downloads a spider's requests, with its own middleware in place among the built-in ones.</summary>
/// <param name="beforeSpider">The built-in middleware that comes before the spider's.</param>
/// <param name="afterSpider">The rest of the way to the network.</param>
/// <param name="diagnostics">Where a response records its queries.</param>
internal sealed class SpiderDownloader(
    IDownloadMiddleware[] beforeSpider,
    DownloadHandler afterSpider,
    CrawlDiagnostics diagnostics
)
{
    private readonly MiddlewareChain _builtIn = new(beforeSpider, afterSpider);

    /// <summary>
    /// The response, or a <see cref="FetchException"/>. Either names the request as the spider made it.
    /// </summary>
    public async Task<Response> Download(Request request, Generation code, CancellationToken cancellation)
    {
        try
        {
            var chain =
                code.DownloadMiddleware.Length == 0
                    ? _builtIn
                    : new MiddlewareChain([.. beforeSpider, .. code.DownloadMiddleware], afterSpider);
            return Attach(await chain.Download(request, cancellation), request);
        }
        catch (FetchException error)
        {
            var response = error.Failure.Response is { } sent ? Attach(sent, request) : null;
            var host = error.Failure.Host
                ?? (
                    error.Failure.Response is { } reply
                        ? BlockDetector.HostOf(reply)
                        : error.Failure.Request.ParsedUrl?.Authority
                );
            throw new FetchException(error.Failure with { Request = request, Response = response, Host = host });
        }
    }

    /// <summary>
    /// Downloads and parses a page that the spider's code is waiting for. It runs on the thread pool, so that other
    /// callbacks go on meanwhile.
    /// </summary>
    public Task<Response> Fetch(Request request, Generation code, CancellationToken cancellation)
    {
        request = request with { AllowOffsite = true, DownloadState = request.DownloadState with { IsQueued = false } };
        request = CallScope.Current?.ApplyTo(request) ?? request;
        return Task.Run(
            async () =>
            {
                using var waiting = PageActivity.Current?.WaitForEngine();
                var response = await Download(request, code, cancellation);
                ResponseParser.Parse(response);
                return response;
            },
            CancellationToken.None
        );
    }

    /// <summary>Makes a response the answer to the spider's own request, within this crawl.</summary>
    public Response Attach(Response response, Request request)
    {
        var attached = response.For(request);
        attached.Diagnostics = diagnostics;
        return attached;
    }
}
