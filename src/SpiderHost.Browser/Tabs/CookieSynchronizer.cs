using PuppeteerSharp;
using SpiderHost.Logins;
using SpiderHost.Text;

namespace SpiderHost.Browser.Tabs;

/// <summary>
/// Syncs a session's cookie jar with its browser profile. Each side gets the other's changes since the last sync,
/// and in a conflict the jar wins.
/// </summary>
internal sealed class CookieSynchronizer(Task<IBrowserContext> context, ICookieJar jar)
{
    private readonly Dictionary<(string Domain, string Path, string Name), string> _lastSynced = [];
    private readonly Lock _lock = new();
    private Task _latest = Task.CompletedTask;

    /// <summary>
    /// Only the cookies of these hosts' sites are compared, since a jar may hold more than a browser can.
    /// </summary>
    public Task Sync(IEnumerable<string> hosts)
    {
        var sites = hosts.Select(SiteOf).ToHashSet();
        lock (_lock)
        {
            _latest = SyncAfter(_latest, domain => sites.Contains(SiteOf(domain)));
            return _latest;
        }
    }

    private static string SiteOf(string host) => string.Join('.', host.Split('.').TakeLast(2));

    private static StoredCookie FromBrowser(CookieParam cookie) =>
        new(Charsets.AsLatin1(cookie.Name), Charsets.AsLatin1(cookie.Value), cookie.Domain.TrimStart('.'), cookie.Path)
        {
            IncludesSubdomains = cookie.Domain.StartsWith('.'),
            IsSecure = cookie.Secure == true,
            IsHttpOnly = cookie.HttpOnly == true,
            Expires = cookie.Expires > 0 ? DateTimeOffset.FromUnixTimeSeconds((long)cookie.Expires) : null,
        };

    private static StoredCookie Expired(StoredCookie cookie) =>
        cookie with
        {
            Expires = DateTimeOffset.UnixEpoch.AddDays(1),
        };

    private static async Task<Dictionary<(string, string, string), StoredCookie>> Read(
        IBrowserContext browser,
        Func<string, bool> includesDomain
    ) =>
        (await browser.GetCookiesAsync())
            .Select(FromBrowser)
            .Where(cookie => includesDomain(cookie.Domain))
            .DistinctBy(cookie => cookie.Key)
            .ToDictionary(cookie => cookie.Key);

    private static async Task SetCookie(IBrowserContext browser, StoredCookie cookie)
    {
        try
        {
            await browser.SetCookieAsync(
                new CookieData
                {
                    Name = Charsets.FromLatin1(cookie.Name),
                    Value = Charsets.FromLatin1(cookie.Value),
                    Domain = cookie.IncludesSubdomains ? $".{cookie.Domain}" : cookie.Domain,
                    Path = cookie.Path,
                    Secure = cookie.IsSecure,
                    HttpOnly = cookie.IsHttpOnly,
                    Expires = cookie.Expires?.ToUnixTimeSeconds(),
                }
            );
        }
        catch (MessageException)
        {
            // The jar takes cookies that a browser does not, such as very long ones.
        }
    }

    private async Task SyncAfter(Task previous, Func<string, bool> includesDomain)
    {
        await previous.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var browser = await context;
        var browserCookies = await Read(browser, includesDomain);
        var jarCookies = jar.OfDomains(includesDomain).ToDictionary(cookie => cookie.Key);
        var hasSetCookies = false;
        foreach (var key in jarCookies.Keys.Union(browserCookies.Keys))
        {
            var (inJar, inBrowser) = (jarCookies.GetValueOrDefault(key), browserCookies.GetValueOrDefault(key));
            if (inJar?.Value == inBrowser?.Value)
                continue;
            if (inJar?.Value != _lastSynced.GetValueOrDefault(key))
            {
                await SetCookie(browser, inJar ?? Expired(inBrowser!));
                hasSetCookies = true;
            }
            else
            {
                jar.Add(inBrowser ?? Expired(inJar!));
                jarCookies[key] = inBrowser ?? Expired(inJar!);
            }
        }

        // Only cookies that the browser holds count as synced. Otherwise one that it refused would look deleted next
        // time, and be removed from the jar.
        if (hasSetCookies)
            browserCookies = await Read(browser, includesDomain);
        foreach (var key in _lastSynced.Keys.Where(key => includesDomain(key.Domain)).ToList())
            _lastSynced.Remove(key);
        foreach (var (key, cookie) in jarCookies.Where(each => browserCookies.ContainsKey(each.Key)))
            _lastSynced[key] = cookie.Value;
    }
}
