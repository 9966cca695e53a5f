using SpiderHost.Engine.Spiders;
using SpiderHost.Trees;

namespace SpiderHost.Engine.Downloading;

/// <summary>Gives a request's response, or throws <see cref="FetchException"/>.</summary>
internal delegate Task<Response> DownloadHandler(Request request, CancellationToken cancellation);

/// <summary>Passes a request through middleware, first to last, and then to a handler.</summary>
internal sealed class MiddlewareChain(IDownloadMiddleware[] middleware, DownloadHandler handler)
{
    // Nearly all requests come with the same token, so the steps that are bound to it are kept.
    private BoundChain? _latest;

    public async Task<Response> Download(Request request, CancellationToken cancellation)
    {
        try
        {
            return await BoundTo(cancellation)(request);
        }
        catch (PageTooComplexException error)
        {
            // Any middleware that queries a page may be the first to parse it.
            throw ResponseParser.ToFailure(error, request);
        }
    }

    private Downloader BoundTo(CancellationToken cancellation)
    {
        if (_latest is { } latest && latest.Cancellation == cancellation)
            return latest.First;
        Downloader first = request => handler(request, cancellation);
        for (var index = middleware.Length - 1; index >= 0; index--)
        {
            var (step, next) = (middleware[index], first);
            first = request => step.Download(request, next, cancellation);
        }

        _latest = new(first, cancellation);
        return first;
    }

    private sealed record BoundChain(Downloader First, CancellationToken Cancellation);
}
