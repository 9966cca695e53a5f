using System.Collections.Concurrent;
using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>A jar for each session, read from the job and stored again with each commit.</summary>
internal sealed class CookieJars
{
    private const string KeyPrefix = "cookies ";

    private readonly ConcurrentDictionary<string, CookieJar> _jars = new();
    private readonly TimeProvider _clock;

    public CookieJars(JobStore store, TimeProvider clock)
    {
        _clock = clock;
        foreach (var record in store.ReadAllSealed(KeyPrefix))
        {
            foreach (var json in ((List<object?>)record["cookies"]!).Cast<Item>())
                this[(string)record["session"]!].Add(FromItem(json, (string)record["domain"]!));
        }
        foreach (var jar in _jars.Values)
            jar.TakeChanges();
        store.Committing += () => Save(store);
    }

    public CookieJar this[string session] => _jars.GetOrAdd(session, _ => new CookieJar(_clock));

    private static StoredCookie FromItem(Item json, string domain) =>
        new((string)json["name"]!, (string)json["value"]!, domain, (string)json["path"]!)
        {
            IncludesSubdomains = json["subdomains"] is true,
            IsSecure = json["secure"] is true,
            IsHttpOnly = json["httpOnly"] is true,
            Expires = json["expires"] is decimal seconds ? DateTimeOffset.FromUnixTimeSeconds((long)seconds) : null,
            Order = (long)(decimal)json["order"]!,
        };

    private static Item ToItem(StoredCookie cookie) =>
        new()
        {
            ["name"] = cookie.Name,
            ["value"] = cookie.Value,
            ["path"] = cookie.Path,
            ["subdomains"] = cookie.IncludesSubdomains,
            ["secure"] = cookie.IsSecure,
            ["httpOnly"] = cookie.IsHttpOnly,
            ["expires"] = cookie.Expires?.ToUnixTimeSeconds(),
            ["order"] = cookie.Order,
        };

    private void Save(JobStore store)
    {
        foreach (var (session, jar) in _jars)
        {
            foreach (var (domain, cookies) in jar.TakeChanges())
                store.WriteSealed(
                    $"{KeyPrefix}{domain} {session}",
                    new Item
                    {
                        ["session"] = session,
                        ["domain"] = domain,
                        ["cookies"] = cookies.Select(ToItem),
                    }
                );
        }
    }
}
