using System.Globalization;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Caching;

/// <summary>
/// A file for each response, dated when the site last confirmed it. A variant is another form of the same page, such
/// as the rendered one.
/// </summary>
internal sealed class HttpCache(
    string spiderName,
    CookieJars cookies,
    Secrets secrets,
    CurrentSettings current,
    Stats stats,
    CrawlDiagnostics diagnostics,
    TimeProvider clock
)
{
    public const string AsSent = "";

    public bool Serves(Request request) =>
        current.Settings.IsCacheOnly || (current.Settings.HttpCacheEnabled && !request.DontCache);

    /// <summary>The cached response, however old.</summary>
    public async Task<Response?> Find(Request request, string variant)
    {
        if (!Serves(request) || (request.DownloadState.RefreshesCache && !current.Settings.IsCacheOnly))
            return null;
        var path = PathOf(request, variant);
        request.DownloadState.CacheFiles?.Add(path);
        var cached = File.Exists(path)
            ? ResponseCodec.Decode(await File.ReadAllBytesAsync(path), request, secrets)
            : null;

        // An entry of an earlier version has only its file's date.
        cached?.DownloadedAt ??= File.GetLastWriteTimeUtc(path);
        return cached;
    }

    public async Task<Response?> FindFresh(Request request, string variant) =>
        Serves(request) && IsFresh(request, variant) && await Find(request, variant) is { } cached
            ? Reuse(cached, "hit")
            : null;

    // The cached cookies may start a session that uncached pages need, but must not replace a newer session's.
    public Response Reuse(Response cached, string how)
    {
        stats.Increment($"httpcache/{how}");
        cached.IsFromPublic |= cached.Request.Source.IsFromPublic;
        foreach (var line in cached.Request.DontUseCookies ? [] : cached.Headers.GetAll("Set-Cookie"))
            cookies[cached.Request.Session].Receive(line, cached.Request.Address, replaces: false);
        return cached;
    }

    public void Store(Request request, string variant, Response response)
    {
        var (settings, status) = (current.Settings, response.Status);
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
            request.DownloadState.CacheFiles?.Add(path);
            PrivateFolder.WriteFile(path, ResponseCodec.Encode(response, secrets));
            File.SetLastWriteTimeUtc(path, clock.GetUtcNow().UtcDateTime);
            stats.Increment("httpcache/store");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            diagnostics.Add(
                "httpcache/error_count",
                "pages not cached",
                error.Message,
                Serilog.Events.LogEventLevel.Warning
            );
        }
    }

    /// <summary>
    /// Forgets a page that has proved to be a block page or a refusal, with the redirects that led to it.
    /// </summary>
    public void Evict(IEnumerable<string>? files)
    {
        try
        {
            foreach (var file in current.Settings.IsCacheOnly ? [] : files?.Where(File.Exists) ?? [])
                File.Delete(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            diagnostics.Add(
                "httpcache/error_count",
                "bad pages left in the cache",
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
        return Path.Combine(current.Settings.HttpCacheDir, spiderName, key[..2], key);
    }

    private bool IsFresh(Request request, string variant) =>
        current.Settings switch
        {
            { IsCacheOnly: true } => true,
            { HttpCacheRevalidate: true } => false,
            { HttpCacheExpirationSecs: var maxAge } => maxAge == 0
                || (clock.GetUtcNow() - File.GetLastWriteTimeUtc(PathOf(request, variant))).TotalSeconds < maxAge,
        };
}
