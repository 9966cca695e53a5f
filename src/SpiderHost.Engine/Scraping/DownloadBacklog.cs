using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scraping;

/// <summary>Counts each host's pages that have left the queue and are not downloaded yet, to keep them few.</summary>
internal sealed class DownloadBacklog(DownloadSlots slots, CurrentSettings current, TimeProvider clock)
{
    // Requests that are waiting for a retry or a host's delay hold no slot, and little memory.
    private const int MaxWaitingPerHost = 100;

    // Middleware may delay a request before it asks for a slot. For this long it is taken to be about to ask.
    private static readonly TimeSpan TimeToReachSlots = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<string, List<(long Page, long Started)>> _hosts = [];

    public event Action? Removed;

    public bool HasRoomFor(string host) => !IsFull(host) && slots.HasRoomFor(host);

    public bool HasPagesOf(string host)
    {
        lock (_hosts)
            return _hosts.ContainsKey(host);
    }

    public void Add(QueuedRequest page)
    {
        lock (_hosts)
        {
            if (!_hosts.TryGetValue(page.Host, out var pages))
                _hosts[page.Host] = pages = [];
            pages.Add((page.Id, clock.GetTimestamp()));
        }
    }

    public void Remove(QueuedRequest page)
    {
        lock (_hosts)
        {
            var pages = _hosts[page.Host];
            pages.RemoveAt(pages.FindIndex(each => each.Page == page.Id));
            if (pages.Count == 0)
                _hosts.Remove(page.Host);
        }

        Removed?.Invoke();
    }

    private bool IsFull(string host)
    {
        var limit = current.Settings.ConcurrentRequestsPerDomain;
        lock (_hosts)
        {
            if (!_hosts.TryGetValue(host, out var pages) || pages.Count <= limit)
                return false;
            return pages.Count >= limit + MaxWaitingPerHost
                || clock.GetElapsedTime(pages[^(limit + 1)].Started) < TimeToReachSlots;
        }
    }
}
