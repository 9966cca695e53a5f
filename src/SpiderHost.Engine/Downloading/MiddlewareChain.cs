using SpiderHost.Engine.Spiders;
using SpiderHost.Trees;

namespace SpiderHost.Engine.Downloading;

/// <summary>Gives a request's response, or throws <see cref="FetchException"/>.</summary>
internal delegate Task<Response> DownloadHandler(Request request, CancellationToken cancellation);

/// <summary>Passes a request through middleware, first to last, and then to a handler.</summary>
internal sealed class MiddlewareChain(IDownloadMiddleware[] middleware, DownloadHandler handler)
{
    public async Task<Response> Download(Request request, CancellationToken cancellation)
    {
        try
        {
            return await Invoke(0, request, cancellation);
        }
        catch (PageTooComplexException error)
        {
            // Any middleware that queries a page may be the first to parse it.
            throw ResponseParser.ToFailure(error, request);
        }
    }

    private Task<Response> Invoke(int index, Request request, CancellationToken cancellation) =>
        index == middleware.Length
            ? handler(request, cancellation)
            : middleware[index].Download(request, next => Invoke(index + 1, next, cancellation), cancellation);
}
