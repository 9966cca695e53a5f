using System.Collections.Concurrent;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;
using SpiderHost.Logins;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>
/// A jar for each session, read from the job and stored again with each commit. Each cookie is a record of its own, so
/// that workers who change different ones do not undo each other.
/// </summary>
internal sealed class CookieJars
{
    private const string KeyPrefix = "cookie ";

    private readonly ConcurrentDictionary<string, CookieJar> _jars = new();
    private readonly TimeProvider _clock;

    public CookieJars(JobStore store, TimeProvider clock)
    {
        _clock = clock;
        foreach (var record in store.ReadAllShared(KeyPrefix).OrderBy(record => record["order"]))
            ApplyStored((string)record["key"]!, record);
        store.SharedRecordChanged += ApplyStored;
        store.Committing += () => Save(store);
    }

    public CookieJar this[string session] => _jars.GetOrAdd(session, _ => new CookieJar(_clock));

    public IEnumerable<string> Values =>
        _jars.Values.SelectMany(jar => jar.OfDomains(_ => true)).Select(cookie => cookie.Value);

    private void ApplyStored(string key, Item? json)
    {
        if (!key.StartsWith(KeyPrefix, StringComparison.Ordinal))
            return;
        if (
            PlainJson.Parse(key[KeyPrefix.Length..])
            is not (List<object?> and [string session, string domain, string path, string name])
        )
            return;
        var cookie = json is null ? null : FromRecord(json, domain, path, name);
        this[session].ApplyStored((domain, path, name), cookie);
    }

    private static StoredCookie FromRecord(Item json, string domain, string path, string name) =>
        new(name, (string)json["value"]!, domain, path)
        {
            IncludesSubdomains = json["subdomains"] is true,
            IsSecure = json["secure"] is true,
            IsHttpOnly = json["httpOnly"] is true,
            Expires = json["expires"] is decimal seconds ? DateTimeOffset.FromUnixTimeSeconds((long)seconds) : null,
            Order = (long)(decimal)json["order"]!,
        };

    private static Item ToRecord(string key, StoredCookie cookie) =>
        new()
        {
            ["key"] = key,
            ["value"] = cookie.Value,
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
            foreach (var ((domain, path, name), cookie) in jar.TakeChanges())
            {
                var key = KeyPrefix + PlainJson.ToText(new List<object?> { session, domain, path, name });
                store.WriteShared(key, cookie is null ? null : ToRecord(key, cookie));
            }
        }
    }
}
