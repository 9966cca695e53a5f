using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading;

/// <summary>A request's way to the network. This is the only place that knows the steps and their order.</summary>
internal sealed class DownloadChain(CrawlServices crawl) : IDisposable
{
    private readonly HttpDownloader _http = new(crawl);
    private readonly StatusMiddleware _status = new(crawl);

    // The script's own steps come before these, so they see a request once, whatever its redirects and retries.
    private readonly IDownloadMiddleware[] _builtIn =
    [
        new RedirectMiddleware(crawl),
        new CacheMiddleware(crawl),
        new RetryMiddleware(crawl),
        new SlotMiddleware(crawl.Slots),
        new CookieMiddleware(crawl),
        .. crawl.Plan.Wire is { } wire ? [wire] : Array.Empty<IDownloadMiddleware>(),
    ];

    /// <summary>The response, or a <see cref="FetchException"/>. Either names the request as the spider made it.</summary>
    public async Task<Response> Download(Request request, Generation code, CancellationToken cancellation)
    {
        try
        {
            return Adopt(await _status.Download(request, onward => ScriptStep(0, onward, code, cancellation), cancellation), request);
        }
        catch (FetchException error)
        {
            var response = error.Failure.Response is { } sent ? Adopt(sent, request) : null;
            throw new FetchException(error.Failure with { Request = request, Response = response });
        }
    }

    public Response Adopt(Response response, Request request)
    {
        var adopted = response.For(request);
        adopted.Findings = crawl.Findings;
        return adopted;
    }

    public void Dispose() => _http.Dispose();

    private Task<Response> ScriptStep(int index, Request request, Generation code, CancellationToken cancellation)
    {
        var steps = code.Extensions.DownloadMiddleware;
        return index == steps.Length ? BuiltInStep(0, request, cancellation) : code.Run(async () =>
        {
            try
            {
                return await steps[index].Download(request, onward => Task.Run(() => ScriptStep(index + 1, onward, code, cancellation)), cancellation)
                    ?? throw new UsageException($"{steps[index].GetType().Name} returned no response. To drop a request, throw DropException.");
            }
            catch (Exception error) when (error is not (FetchException or DropException or MissingArgumentException) && !cancellation.IsCancellationRequested)
            {
                throw new FetchException(new Failure(FailureKind.Script, ScriptError.Headline(error), request) { Exception = error });
            }
        });
    }

    private Task<Response> BuiltInStep(int index, Request request, CancellationToken cancellation) => index == _builtIn.Length
        ? _http.Download(request, cancellation)
        : _builtIn[index].Download(request, onward => BuiltInStep(index + 1, onward, cancellation), cancellation);
}
