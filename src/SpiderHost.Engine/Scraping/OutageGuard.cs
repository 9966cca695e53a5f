using System.Collections.Concurrent;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Tells a bad page from a host that has turned bad. A page whose failure could be either waits to see what the host
/// does next: it fails if another page is served, and goes back into the queue if the host has to be rested.
/// </summary>
internal sealed class OutageGuard
{
    // With no other request to tell, the page fails. The longer time holds while other hosts take up all the room.
    private static readonly TimeSpan TimeForMoreRequests = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan TimeForRoom = TimeSpan.FromSeconds(10);

    private readonly HostHealth _health;
    private readonly DownloadBacklog _backlog;
    private readonly CurrentSettings _current;
    private readonly CrawlStop _stop;
    private readonly TimeProvider _clock;
    private readonly List<Waiter> _waiters = [];
    private readonly ConcurrentDictionary<long, bool> _deferred = new();

    // A request is queued under the host that it names, which may redirect to the one that is down.
    private readonly ConcurrentDictionary<string, string> _leadsTo = new();

    public OutageGuard(
        HostHealth health,
        DownloadBacklog backlog,
        CurrentSettings current,
        CrawlStop stop,
        TimeProvider clock
    )
    {
        _health = health;
        _backlog = backlog;
        _current = current;
        _stop = stop;
        _clock = clock;
        health.Succeeded += OnSuccess;
    }

    /// <summary>Some host is down, so that its requests are left in the queue.</summary>
    public bool HasHostDown => _health.Outages.Any(outage => _health.IsDown(outage.Host));

    public bool Admits(string queuedHost) => !_health.IsDown(_leadsTo.GetValueOrDefault(queuedHost, queuedHost));

    public bool WasDeferred(Page page) => _deferred.ContainsKey(page.Queued.Id);

    public async Task<bool> ShouldDefer(Page page, Failure failure)
    {
        if (
            failure.Host is not { } host
            || _current.Settings.CircuitBreakerFailures == 0
            || !HostHealth.MayBeOutage(failure)
            || !_health.HasServed(host)
        )
            return false;

        // If only what its callback fetches is failing, the page itself ends each outage, and would go round for ever.
        var isOfFetch = page.Downloaded is not null && failure.Kind != FailureKind.Blocked;
        if (isOfFetch && WasDeferred(page) && !_health.IsDown(host))
            return false;

        if (!_health.IsInOutage(host) && !await WaitForOutage(host, page.Queued.Host))
            return false;
        _deferred[page.Queued.Id] = true;
        if (host != page.Queued.Host)
            _leadsTo[page.Queued.Host] = host;
        return true;
    }

    /// <summary>Called in each round of the crawl loop, when it has started all the pages that it can.</summary>
    public void Review(bool hasRoom)
    {
        if (_waiters.Count == 0)
            return;
        var now = _clock.GetTimestamp();
        lock (_waiters)
        {
            foreach (var waiter in _waiters)
            {
                if (_backlog.HasPagesOf(waiter.QueuedHost))
                    waiter.LastBusy = now;
                if (_health.IsInOutage(waiter.Host))
                    waiter.IsOutage.TrySetResult(true);
                else if (_clock.GetElapsedTime(waiter.LastBusy, now) > (hasRoom ? TimeForMoreRequests : TimeForRoom))
                    waiter.IsOutage.TrySetResult(false);
            }

            _waiters.RemoveAll(waiter => waiter.IsOutage.Task.IsCompleted);
        }
    }

    private Task<bool> WaitForOutage(string host, string queuedHost)
    {
        var waiter = new Waiter(host, queuedHost, _health.NextTicket()) { LastBusy = _clock.GetTimestamp() };
        lock (_waiters)
            _waiters.Add(waiter);
        return waiter.IsOutage.Task.WaitAsync(_stop.Requested);
    }

    // A reply that was on its way before the failure says nothing about the host since.
    private void OnSuccess(string host, long ticket)
    {
        if (_waiters.Count == 0)
            return;
        lock (_waiters)
            _waiters.RemoveAll(waiter =>
                waiter.Host == host && waiter.Ticket < ticket && waiter.IsOutage.TrySetResult(false)
            );
    }

    private sealed record Waiter(string Host, string QueuedHost, long Ticket)
    {
        public TaskCompletionSource<bool> IsOutage { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long LastBusy { get; set; }
    }
}
