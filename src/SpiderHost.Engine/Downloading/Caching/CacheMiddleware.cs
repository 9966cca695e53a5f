using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Caching;

/// <summary>Answers from the HTTP cache, and asks the site whether a stale page has changed.</summary>
internal sealed class CacheMiddleware(HttpCache cache, CurrentSettings current, Stats stats) : IDownloadMiddleware
{
    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        cache.Serves(request) ? DownloadThroughCache(request, next) : next(request);

    private static Request MakeConditional(Request request, Response cached)
    {
        request = cached.Headers["ETag"] is { } tag ? request.WithHeader("If-None-Match", tag) : request;
        return cached.Headers["Last-Modified"] is { } date ? request.WithHeader("If-Modified-Since", date) : request;
    }

    private async Task<Response> DownloadThroughCache(Request request, Downloader next)
    {
        if (await cache.FindFresh(request, HttpCache.AsSent) is { } fresh)
            return fresh;
        stats.Increment("httpcache/miss");
        if (current.Settings.IsCacheOnly)
            throw new FetchException(new Failure(FailureKind.Refused, "not in the cache (HttpCacheOffline)", request));

        var stale = await cache.Find(request, HttpCache.AsSent);
        var response = await next(stale is null ? request : MakeConditional(request, stale));
        if (stale is not null && response.Status == 304)
            response = cache.Reuse(stale, "revalidate");

        // A refusal may be a ban, which must not outlast itself.
        if (
            !HostHealth.IsRefusal(response.Status)
            || StatusMiddleware.IsAllowed(response.Status, request, current.Settings)
        )
            cache.Store(request, HttpCache.AsSent, response);
        return response;
    }
}
