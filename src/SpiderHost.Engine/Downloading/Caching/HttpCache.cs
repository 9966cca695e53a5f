using System.Globalization;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Caching;

/// <summary>
/// A file for each response, whose date is when the site last vouched for it. A variant is another form of the same
/// page.
/// </summary>
internal sealed class HttpCache(CrawlServices crawl)
{
    public const string AsSent = "";

    public bool Serves(Request request) =>
        crawl.Settings.HttpCacheOffline || (crawl.Settings.HttpCacheEnabled && !request.DontCache);

    /// <summary>What is kept for a request, of whatever age.</summary>
    public async Task<Response?> Find(Request request, string variant) =>
        Serves(request)
        && (crawl.Settings.HttpCacheOffline || !request.DownloadState.RefreshesCache)
        && PathOf(request, variant) is var path
        && File.Exists(path)
            ? ResponseCodec.Decode(await File.ReadAllBytesAsync(path), request, crawl.Secrets)
            : null;

    public async Task<Response?> FindFresh(Request request, string variant) =>
        Serves(request) && IsFresh(request, variant) && await Find(request, variant) is { } cached
            ? Reuse(cached, "hit")
            : null;

    // Pages that are not cached may need the session that this one began, but a newer session must not be replaced.
    public Response Reuse(Response cached, string how)
    {
        crawl.Stats.Increment($"httpcache/{how}");
        cached.IsFromPublic |= cached.Request.Source.IsFromPublic;
        foreach (var line in cached.Request.DontUseCookies ? [] : cached.Headers.GetAll("Set-Cookie"))
            crawl.Cookies[cached.Request.Session].Receive(line, cached.Request.Address, replaces: false);
        return cached;
    }

    public void Store(Request request, string variant, Response response)
    {
        var (settings, status) = (crawl.Settings, response.Status);
        if (
            !Serves(request)
            || status == 304
            || settings.RetryHttpCodes.Contains(status)
            || settings.HttpCacheIgnoreHttpCodes.Contains(status)
        )
            return;
        try
        {
            var path = PathOf(request, variant);
            PrivateFolder.WriteFile(path, ResponseCodec.Encode(response, crawl.Secrets));
            File.SetLastWriteTimeUtc(path, crawl.Clock.GetUtcNow().UtcDateTime);
            crawl.Stats.Increment("httpcache/store");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            crawl.Diagnostics.Add(
                "httpcache/error_count",
                "pages not cached",
                error.Message,
                Serilog.Events.LogEventLevel.Warning
            );
        }
    }

    private string PathOf(Request request, string variant)
    {
        var key = (
            RequestFingerprint.Of(request.WithoutState(), request.Address) + (variant == AsSent ? 0 : Hash.Of(variant))
        ).ToString("x16", CultureInfo.InvariantCulture);
        return Path.Combine(crawl.Settings.HttpCacheDir, crawl.Code.Current.SpiderName, key[..2], key);
    }

    private bool IsFresh(Request request, string variant) =>
        crawl.Settings switch
        {
            { HttpCacheOffline: true } => true,
            { HttpCacheRevalidate: true } => false,
            { HttpCacheExpirationSecs: var most } => most == 0
                || (crawl.Clock.GetUtcNow() - File.GetLastWriteTimeUtc(PathOf(request, variant))).TotalSeconds < most,
        };
}
