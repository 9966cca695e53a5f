using System.Text.RegularExpressions;

namespace SpiderHost.Browser;

/// <summary>
/// Keeps a site's scripts and styles in memory for a while, as a browser would, so that each page does not fetch them
/// anew.
/// </summary>
internal sealed partial class AssetCache(TimeProvider clock)
{
    private const int MaxBytes = 32 << 20;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private readonly Dictionary<(string Session, string Url), Response> _assets = [];
    private DateTimeOffset _until;
    private long _bytes;

    public async Task<Response> Get(Request request, Func<Task<Response>> download)
    {
        lock (_assets)
        {
            if (_bytes > MaxBytes || clock.GetUtcNow() > _until)
            {
                _assets.Clear();
                (_bytes, _until) = (0, clock.GetUtcNow() + Lifetime);
            }
            if (_assets.TryGetValue((request.Session, request.Url), out var known))
                return known;
        }
        var response = await download();
        lock (_assets)
        {
            if (MayBeKept(response) && _assets.TryAdd((request.Session, request.Url), response))
                _bytes += response.Body.Length + request.Url.Length;
        }
        return response;
    }

    private static bool MayBeKept(Response response) =>
        response is { Status: 200, Headers: var headers }
        && headers["Set-Cookie"] is null
        && !NotToKeep().IsMatch(headers["Cache-Control"] ?? "")
        && (headers["Cache-Control"] ?? headers["Last-Modified"] ?? headers["ETag"]) is not null;

    [GeneratedRegex(@"no-store|no-cache|max-age=0\b", RegexOptions.IgnoreCase)]
    private static partial Regex NotToKeep();
}
