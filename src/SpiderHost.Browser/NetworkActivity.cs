namespace SpiderHost.Browser;

/// <summary>Counts a page's requests that are under way.</summary>
internal sealed class NetworkActivity
{
    private int _open;
    private int _waiting;
    private int _events;

    public bool IsBusy => Volatile.Read(ref _open) > 0;

    /// <summary>A request is waiting for its turn at its host, which is not the page's doing.</summary>
    public bool IsHeldUp => Volatile.Read(ref _waiting) > 0;

    /// <summary>Changes whenever a request begins or ends.</summary>
    public int Events => Volatile.Read(ref _events);

    public Flight Begin()
    {
        Interlocked.Increment(ref _open);
        Interlocked.Increment(ref _waiting);
        Interlocked.Increment(ref _events);
        return new Flight(this);
    }

    internal sealed class Flight(NetworkActivity activity) : IDisposable
    {
        private bool _isSent;

        public void Send()
        {
            if (!Interlocked.Exchange(ref _isSent, true))
                Interlocked.Decrement(ref activity._waiting);
        }

        public void Dispose()
        {
            Send();
            Interlocked.Increment(ref activity._events);
            Interlocked.Decrement(ref activity._open);
        }
    }
}
