using System.Globalization;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;
using SpiderHost.Spiders;

namespace SpiderHost.Engine.Downloading;

/// <summary>The HTTP cache: a file for each response, whose date is when the site last vouched for it.</summary>
internal sealed class CacheMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var settings = crawl.Settings;
        if (!settings.HttpCacheOffline && (!settings.HttpCacheEnabled || request.DontCache))
            return await next(request);

        var path = PathOf(request, settings);
        var cached =
            File.Exists(path) && (settings.HttpCacheOffline || !request.Route.Refreshes)
                ? ResponseCodec.Decode(await File.ReadAllBytesAsync(path, cancellation), request, crawl.Secrets)
                : null;
        if (cached is not null && (settings.HttpCacheOffline || IsFresh(path, settings)))
            return Reuse(cached, "hit");
        crawl.Stats.Increment("httpcache/miss");
        if (settings.HttpCacheOffline)
            throw new FetchException(new Failure(FailureKind.Refused, "not in the cache (HttpCacheOffline)", request));

        var response = await next(cached is null ? request : IfChanged(request, cached));
        if (cached is not null && response.Status == 304)
        {
            Store(path, cached);
            return Reuse(cached, "revalidate");
        }
        if (
            response.Status != 304
            && !settings.RetryHttpCodes.Contains(response.Status)
            && !settings.HttpCacheIgnoreHttpCodes.Contains(response.Status)
        )
            Store(path, response);
        return response;
    }

    private static Request IfChanged(Request request, Response cached)
    {
        request = cached.Headers["ETag"] is { } tag ? request.WithHeader("If-None-Match", tag) : request;
        return cached.Headers["Last-Modified"] is { } date ? request.WithHeader("If-Modified-Since", date) : request;
    }

    private string PathOf(Request request, Settings settings)
    {
        var key = RequestKey
            .Of(request with { Route = Route.None }, request.Address)
            .ToString("x16", CultureInfo.InvariantCulture);
        return Path.Combine(settings.HttpCacheDir, crawl.Code.Current.SpiderName, key[..2], key);
    }

    private bool IsFresh(string path, Settings settings) =>
        !settings.HttpCacheRevalidate
        && (
            settings.HttpCacheExpirationSecs == 0
            || (crawl.Clock.GetUtcNow() - File.GetLastWriteTimeUtc(path)).TotalSeconds < settings.HttpCacheExpirationSecs
        );

    // Pages that are not cached may need the session that this one began, but a newer session must not be replaced.
    private Response Reuse(Response cached, string how)
    {
        crawl.Stats.Increment($"httpcache/{how}");
        cached.IsFromPublic |= cached.Request.Route.IsFromPublic;
        foreach (var line in cached.Request.DontUseCookies ? [] : cached.Headers.GetAll("Set-Cookie"))
            crawl.Cookies[cached.Request.Session].Receive(line, cached.Request.Address, replaces: false);
        return cached;
    }

    private void Store(string path, Response response)
    {
        try
        {
            PrivateFolder.WriteFile(path, ResponseCodec.Encode(response, crawl.Secrets));
            File.SetLastWriteTimeUtc(path, crawl.Clock.GetUtcNow().UtcDateTime);
            crawl.Stats.Increment("httpcache/store");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            crawl.Findings.Add("httpcache/error_count", "pages not cached", error.Message, Serilog.Events.LogEventLevel.Warning);
        }
    }
}
