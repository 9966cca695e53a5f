using PuppeteerSharp;
using SpiderHost.Logins;
using SpiderHost.Text;

namespace SpiderHost.Browser;

/// <summary>
/// Keeps a session's jar and its browser profile alike. Each side's changes since the last time go to the other, and
/// where both have changed the jar wins.
/// </summary>
internal sealed class CookieSync(Task<IBrowserContext> context, ICookieJar jar)
{
    private readonly Dictionary<(string Domain, string Path, string Name), string> _agreed = [];
    private readonly Lock _lock = new();
    private Task _latest = Task.CompletedTask;

    /// <summary>
    /// Only the cookies of these hosts' sites are compared, since a jar may hold more than a browser can.
    /// </summary>
    public Task Run(IEnumerable<string> hosts)
    {
        var sites = hosts.Select(SiteOf).ToHashSet();
        lock (_lock)
            return _latest = After(_latest, domain => sites.Contains(SiteOf(domain)));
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
        Func<string, bool> isWanted
    ) =>
        (await browser.GetCookiesAsync())
            .Select(FromBrowser)
            .Where(cookie => isWanted(cookie.Domain))
            .DistinctBy(cookie => cookie.Key)
            .ToDictionary(cookie => cookie.Key);

    private static async Task Put(IBrowserContext browser, StoredCookie cookie)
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

    private async Task After(Task earlier, Func<string, bool> isWanted)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var browser = await context;
        var theirs = await Read(browser, isWanted);
        var ours = jar.OfDomains(isWanted).ToDictionary(cookie => cookie.Key);
        var hasPut = false;
        foreach (var key in ours.Keys.Union(theirs.Keys))
        {
            var (inJar, inBrowser) = (ours.GetValueOrDefault(key), theirs.GetValueOrDefault(key));
            if (inJar?.Value == inBrowser?.Value)
                continue;
            if (inJar?.Value != _agreed.GetValueOrDefault(key))
            {
                await Put(browser, inJar ?? Expired(inBrowser!));
                hasPut = true;
            }
            else
            {
                jar.Add(inBrowser ?? Expired(inJar!));
                ours[key] = inBrowser ?? Expired(inJar!);
            }
        }

        // Only what the browser is seen to hold is agreed, or a cookie that it refused would seem to have been deleted
        // there.
        theirs = hasPut ? await Read(browser, isWanted) : theirs;
        foreach (var key in _agreed.Keys.Where(key => isWanted(key.Domain)).ToList())
            _agreed.Remove(key);
        foreach (var (key, cookie) in ours.Where(each => theirs.ContainsKey(each.Key)))
            _agreed[key] = cookie.Value;
    }
}
