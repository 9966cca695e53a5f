using System.Collections.Concurrent;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Logins;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Coordination;

/// <summary>Has one worker log a session in for all. The others wait for it, and take its cookies.</summary>
internal sealed class FleetLogin(
    IFleet fleet,
    string runId,
    JobStore store,
    Generations generations,
    CookieJars cookies,
    CrawlStop stop,
    TimeProvider clock
) : ILoginCoordinator
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    // For each session, the id of the latest login that this worker has used.
    private readonly ConcurrentDictionary<string, string> _usedLogins = new();

    public async Task<bool> LogIn(string session, Func<Task> logIn)
    {
        var key = $"fleet login {session}";
        while (!fleet.TryLead(key))
            await Task.Delay(PollInterval, clock, stop.Callbacks);
        try
        {
            // An empty commit sends this worker's cookies, and fetches the others'.
            store.Commit([]);
            if (FindNewerLogin(session, key) is { } id)
            {
                _usedLogins[session] = id;
                return false;
            }

            await logIn();
            store.Commit([]);
            _usedLogins[session] = Guid.NewGuid().ToString("N");
            store.Write(key, new Item { ["run"] = runId, ["id"] = _usedLogins[session] });
            return true;
        }
        finally
        {
            fleet.Resign(key);
        }
    }

    private string? FindNewerLogin(string session, string key)
    {
        if (store.Read(key) is not { } latest || !runId.Equals(latest["run"]))
            return null;

        // A login that set no cookie kept its token in the other worker's script. Only IsLoggedOut could notice that
        // here.
        if (!generations.Current.Hooks.ChecksLogin && cookies[session].IsEmpty)
            return null;
        var id = (string?)latest["id"];
        return id == _usedLogins.GetValueOrDefault(session) ? null : id;
    }
}
