using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Coordination;

/// <summary>Has one worker log a session in for all. The others wait for it, and take its cookies.</summary>
internal sealed class FleetLogin(string session, CrawlServices crawl)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    // The latest login that this worker has tried its requests under.
    private string? _known;

    private string Key => $"fleet login {session}";

    /// <summary>False if another worker's login was taken in place of a new one.</summary>
    public async Task<bool> Run(Func<Task> logIn)
    {
        if (crawl.Store.Fleet is not { } fleet)
        {
            await logIn();
            return true;
        }
        while (!fleet.TryLead(Key))
            await Task.Delay(Interval, crawl.Stop.Callbacks);
        try
        {
            crawl.Store.Commit([]);

            // A login that left no cookie has left its token in the other worker's script, and unless IsLoggedOut
            // tells, nothing will.
            if (
                crawl.Store.Read(Key) is { } latest
                && crawl.Run.Id.Equals(latest["run"])
                && !Equals(_known, latest["id"])
                && (crawl.Code.Current.Hooks.ChecksLogin || !crawl.Cookies[session].IsEmpty)
            )
            {
                _known = (string?)latest["id"];
                return false;
            }
            await logIn();
            crawl.Store.Commit([]);
            crawl.Store.Write(Key, new Item { ["run"] = crawl.Run.Id, ["id"] = _known = Guid.NewGuid().ToString("N") });
            return true;
        }
        finally
        {
            fleet.Resign(Key);
        }
    }
}
