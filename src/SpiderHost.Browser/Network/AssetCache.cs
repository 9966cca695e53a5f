using System.Text.RegularExpressions;
using BitFaster.Caching.Lru;

namespace SpiderHost.Browser.Network;

/// <summary>
/// Keeps a site's scripts and styles in memory for a while, as a browser would, so that each page does not download
/// them again.
/// </summary>
internal sealed partial class AssetCache(TimeProvider clock)
{
    private const int MaxEntries = 1024;
    private const int MaxBytes = 32 << 20;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    // Entries hold their own expiry time, because BitFaster's expiry does not take a TimeProvider.
    private readonly ConcurrentLru<(string Session, string Url), Entry> _entries = new(MaxEntries);
    private readonly Lock _writeLock = new();

    public async Task<Response> Get(Request request, Func<Task<Response>> download)
    {
        var key = (request.Session, request.Url);
        if (_entries.TryGet(key, out var cached) && clock.GetUtcNow() < cached.Expires)
            return cached.Response;
        var response = await download();
        var size = (long)response.Body.Length + request.Url.Length;
        if (IsCacheable(response) && size <= MaxBytes)
            Add(key, new Entry(response, size, clock.GetUtcNow() + Lifetime));
        return response;
    }

    private static bool IsCacheable(Response response) =>
        response is { Status: 200, Headers: var headers }
        && headers["Set-Cookie"] is null
        && !NoCacheDirective().IsMatch(headers["Cache-Control"] ?? "")
        && (headers["Cache-Control"] ?? headers["Last-Modified"] ?? headers["ETag"]) is not null;

    [GeneratedRegex(@"no-store|no-cache|max-age=0\b", RegexOptions.IgnoreCase)]
    private static partial Regex NoCacheDirective();

    // The LRU limits only the number of entries, so their total size is limited here.
    private void Add((string Session, string Url) key, Entry entry)
    {
        lock (_writeLock)
        {
            _entries.AddOrUpdate(key, entry);
            while (_entries.Sum(each => each.Value.Size) > MaxBytes)
                _entries.Trim(1);
        }
    }

    private sealed record Entry(Response Response, long Size, DateTimeOffset Expires);
}
