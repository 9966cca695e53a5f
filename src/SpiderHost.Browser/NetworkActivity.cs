using SpiderHost.Urls;

namespace SpiderHost.Browser;

/// <summary>Keeps track of a page's requests.</summary>
internal sealed class NetworkActivity(TimeProvider clock)
{
    // Its requests for scripts and data, which are those that can add to it.
    private readonly List<Flight> _needed = [];
    private int _open;
    private int _waiting;
    private int _events;

    public bool IsBusy => Volatile.Read(ref _open) > 0;

    /// <summary>A request is waiting for its turn at its host, which is not the page's doing.</summary>
    public bool IsHeldUp => Volatile.Read(ref _waiting) > 0;

    /// <summary>Changes whenever a request begins or ends.</summary>
    public int Events => Volatile.Read(ref _events);

    public Flight Begin(WebUrl url, bool isNeeded)
    {
        Interlocked.Increment(ref _open);
        Interlocked.Increment(ref _waiting);
        var flight = new Flight(this, clock, url, Interlocked.Increment(ref _events));
        if (isNeeded)
            lock (_needed)
                _needed.Add(flight);
        return flight;
    }

    /// <summary>
    /// The requests for scripts, data and pages that began after <see cref="Events"/> had this value.
    /// </summary>
    public List<Flight> NeededSince(int events)
    {
        lock (_needed)
            return _needed.FindAll(flight => flight.Number > events);
    }

    internal sealed class Flight(NetworkActivity activity, TimeProvider clock, WebUrl url, int number) : IDisposable
    {
        private readonly long _begun = clock.GetTimestamp();
        private bool _isSent;

        public WebUrl Url => url;

        public int Number => number;

        public TimeSpan Age => clock.GetElapsedTime(_begun);

        public bool IsOpen { get; private set; } = true;

        public Failure? Failure { get; set; }

        /// <summary>It leaves the query out, so that the summary counts one API's failures together.</summary>
        public string Unanswered =>
            $"timeout: {url.Origin}{url.Path} had not answered the page in time (raise RenderWait)";

        public void Send()
        {
            if (!Interlocked.Exchange(ref _isSent, true))
                Interlocked.Decrement(ref activity._waiting);
        }

        public void Dispose()
        {
            Send();
            IsOpen = false;
            Interlocked.Increment(ref activity._events);
            Interlocked.Decrement(ref activity._open);
        }
    }
}
