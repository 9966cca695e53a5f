using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>A browser's cookie jar (RFC 6265). .NET's own keeps 20 cookies a site and rewrites their values.</summary>
internal sealed class CookieJar(TimeProvider clock)
{
    public const int MaxPerDomain = 500;

    // Each domain's cookies, oldest first.
    private readonly Dictionary<string, List<(StoredCookie Cookie, long Order)>> _domains = [];
    private long _received;

    public void Receive(string setCookieLine, WebUrl from, bool replaces = true)
    {
        if (SetCookieParser.Parse(setCookieLine, from, clock.GetUtcNow()) is { } cookie)
            Add(cookie, replaces);
    }

    public void Add(StoredCookie cookie, bool replaces = true)
    {
        lock (_domains)
        {
            var cookies = _domains.TryGetValue(cookie.Domain, out var known) ? known : _domains[cookie.Domain] = [];
            var index = cookies.FindIndex(old => cookie.Replaces(old.Cookie));
            if (index < 0)
                cookies.Add((cookie, ++_received));
            else if (replaces)
                cookies[index] = (cookie, cookies[index].Order);
            cookies.RemoveAll(each => each.Cookie.Expires <= clock.GetUtcNow());
            if (cookies.Count > MaxPerDomain)
                cookies.RemoveAt(0);
        }
    }

    /// <summary>The cookies to send, longest path first and then oldest first.</summary>
    public List<StoredCookie> For(WebUrl url)
    {
        lock (_domains)
        {
            if (_domains.Count == 0)
                return [];
            var now = clock.GetUtcNow();
            return [.. DomainsOf(url.Host).SelectMany(domain => _domains.GetValueOrDefault(domain) ?? [])
                .Where(each => each.Cookie.GoesTo(url) && !(each.Cookie.Expires <= now))
                .OrderByDescending(each => each.Cookie.Path.Length).ThenBy(each => each.Order)
                .Select(each => each.Cookie)];
        }
    }

    private static IEnumerable<string> DomainsOf(string host)
    {
        yield return host;
        for (var point = host.IndexOf('.'); point >= 0; point = host.IndexOf('.', point + 1))
            yield return host[(point + 1)..];
    }
}
