using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Downloading.Caching;

/// <summary>Answers from the HTTP cache, and asks the site whether a stale page has changed.</summary>
internal sealed class CacheMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private readonly HttpCache _cache = new(crawl);

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        _cache.Serves(request) ? Through(request, next) : next(request);

    private static Request IfChanged(Request request, Response cached)
    {
        request = cached.Headers["ETag"] is { } tag ? request.WithHeader("If-None-Match", tag) : request;
        return cached.Headers["Last-Modified"] is { } date ? request.WithHeader("If-Modified-Since", date) : request;
    }

    private async Task<Response> Through(Request request, Downloader next)
    {
        if (await _cache.FindFresh(request, HttpCache.AsSent) is { } fresh)
            return fresh;
        crawl.Stats.Increment("httpcache/miss");
        if (crawl.Settings.HttpCacheOffline)
            throw new FetchException(new Failure(FailureKind.Refused, "not in the cache (HttpCacheOffline)", request));

        var stale = await _cache.Find(request, HttpCache.AsSent);
        var response = await next(stale is null ? request : IfChanged(request, stale));
        if (stale is not null && response.Status == 304)
            response = _cache.Reuse(stale, "revalidate");
        _cache.Store(request, HttpCache.AsSent, response);
        return response;
    }
}
