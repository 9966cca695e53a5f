using SpiderHost.Logins;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>A browser's cookie jar (RFC 6265). .NET's own keeps 20 cookies a site and rewrites their values.</summary>
internal sealed class CookieJar(TimeProvider clock) : ICookies, ICookieJar
{
    public const int MaxPerDomain = 500;

    // Each domain's cookies, oldest first.
    private readonly Dictionary<string, List<StoredCookie>> _domains = [];
    private readonly Dictionary<(string Domain, string Path, string Name), StoredCookie?> _changed = [];
    private long _received;

    public bool IsEmpty => _domains.Count == 0;

    public IReadOnlyDictionary<string, string> For(string url) =>
        For(Parse(url))
            .DistinctBy(cookie => cookie.Name)
            .ToDictionary(cookie => Charsets.FromLatin1(cookie.Name), cookie => Charsets.FromLatin1(cookie.Value));

    public void Set(string url, string name, string value)
    {
        if (name.Length == 0 || name.Contains('=') || (name + value).Any(each => each == ';' || char.IsControl(each)))
            throw new UsageException(
                $"The cookie '{name}' cannot be sent: a name or value has no semicolon or line break. Escape it first."
            );
        Add(new StoredCookie(Charsets.AsLatin1(name), Charsets.AsLatin1(value), Parse(url).Host, "/"));
    }

    public void Import(string path) => CookieFile.Read(path).ForEach(cookie => Add(cookie));

    public void Clear()
    {
        lock (_domains)
        {
            foreach (var cookie in _domains.Values.SelectMany(cookies => cookies))
                _changed[cookie.Key] = null;
            _domains.Clear();
        }
    }

    public void Receive(string setCookieLine, WebUrl from, bool replaces = true)
    {
        if (SetCookieParser.Parse(setCookieLine, from, clock.GetUtcNow()) is { } cookie)
            Add(cookie, replaces);
    }

    public void Add(StoredCookie cookie, bool replaces = true)
    {
        lock (_domains)
        {
            if (!_domains.TryGetValue(cookie.Domain, out var cookies))
                _domains[cookie.Domain] = cookies = [];
            var index = cookies.FindIndex(each => each.Key == cookie.Key);
            _received = Math.Max(_received + 1, cookie.Order);
            if (index >= 0)
                cookie = cookie with { Order = cookies[index].Order };
            else if (cookie.Order == 0)
                cookie = cookie with { Order = _received };
            if (index >= 0 && (!replaces || cookies[index] == cookie))
                return;
            if (index < 0)
                cookies.Add(cookie);
            else
                cookies[index] = cookie;
            _changed[cookie.Key] = cookie;
            var evicted = cookies.Count > MaxPerDomain ? cookies[0] : null;
            foreach (var gone in cookies.FindAll(each => each.Expires <= clock.GetUtcNow() || each == evicted))
            {
                cookies.Remove(gone);
                _changed[gone.Key] = null;
            }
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
            return
            [
                .. DomainsOf(url.Host)
                    .SelectMany(domain => _domains.GetValueOrDefault(domain) ?? [])
                    .Where(cookie => cookie.GoesTo(url) && !(cookie.Expires <= now))
                    .OrderByDescending(cookie => cookie.Path.Length)
                    .ThenBy(cookie => cookie.Order),
            ];
        }
    }

    public List<StoredCookie> OfDomains(Func<string, bool> isWanted)
    {
        lock (_domains)
            return
            [
                .. _domains
                    .Where(each => isWanted(each.Key))
                    .SelectMany(each => each.Value)
                    .Where(cookie => !(cookie.Expires <= clock.GetUtcNow())),
            ];
    }

    /// <summary>
    /// Takes a cookie or its deletion from the job store, unless this jar has a newer change that is not stored yet.
    /// </summary>
    public void ApplyStored((string Domain, string Path, string Name) key, StoredCookie? cookie)
    {
        lock (_domains)
        {
            if (_changed.ContainsKey(key))
                return;
            Add(cookie ?? new StoredCookie(key.Name, "", key.Domain, key.Path) { Expires = DateTimeOffset.UnixEpoch });
            _changed.Remove(key);
        }
    }

    /// <summary>The cookies that have changed since the last call, with null for those that have gone.</summary>
    public List<KeyValuePair<(string Domain, string Path, string Name), StoredCookie?>> TakeChanges()
    {
        lock (_domains)
        {
            var changes = _changed.ToList();
            _changed.Clear();
            return changes;
        }
    }

    private static WebUrl Parse(string url) =>
        WebUrl.Parse(url)
        ?? throw new UsageException($"Cookies belong to a URL such as https://example.com, and '{url}' is not one.");

    private static IEnumerable<string> DomainsOf(string host)
    {
        yield return host;
        for (var point = host.IndexOf('.'); point >= 0; point = host.IndexOf('.', point + 1))
            yield return host[(point + 1)..];
    }
}
