using SpiderHost.Urls;

namespace SpiderHost.Browser.Network;

/// <summary>Tracks a page's requests, so that a wait can tell whether the page is idle.</summary>
internal sealed class NetworkActivity(TimeProvider clock)
{
    // Requests for scripts, data and pages: those that can add content.
    private readonly List<TrackedRequest> _contentRequests = [];
    private int _inFlight;
    private int _waiting;
    private int _eventCount;

    public bool IsBusy => Volatile.Read(ref _inFlight) > 0;

    /// <summary>A request is waiting for a download slot, which is the crawl's delay and not the page's.</summary>
    public bool IsThrottled => Volatile.Read(ref _waiting) > 0;

    /// <summary>Changes whenever a request begins or ends.</summary>
    public int EventCount => Volatile.Read(ref _eventCount);

    public TrackedRequest Begin(WebUrl url, bool isForContent)
    {
        Interlocked.Increment(ref _inFlight);
        Interlocked.Increment(ref _waiting);
        var tracked = new TrackedRequest(this, clock, url, Interlocked.Increment(ref _eventCount));
        if (isForContent)
            lock (_contentRequests)
                _contentRequests.Add(tracked);
        return tracked;
    }

    /// <summary>
    /// The requests for scripts, data and pages that began after <see cref="EventCount"/> had this value.
    /// </summary>
    public List<TrackedRequest> ContentRequestsSince(int eventCount)
    {
        lock (_contentRequests)
            return _contentRequests.FindAll(tracked => tracked.Number > eventCount);
    }

    public void OnSent() => Interlocked.Decrement(ref _waiting);

    public void OnEnded()
    {
        Interlocked.Increment(ref _eventCount);
        Interlocked.Decrement(ref _inFlight);
    }
}
