namespace SpiderHost.Engine.Crawling;

/// <summary>Lets the crawl loop sleep until another thread has something for it.</summary>
internal sealed class WakeSignal
{
    private readonly object _lock = new();
    private bool _isSet;

    /// <summary>False if the time ran out.</summary>
    public bool Wait(TimeSpan timeout)
    {
        lock (_lock)
        {
            var wasSet = _isSet || Monitor.Wait(_lock, timeout);
            _isSet = false;
            return wasSet;
        }
    }

    public void Set()
    {
        if (Volatile.Read(ref _isSet))
            return;

        lock (_lock)
        {
            _isSet = true;
            Monitor.Pulse(_lock);
        }
    }
}
