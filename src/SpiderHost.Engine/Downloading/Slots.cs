namespace SpiderHost.Engine.Downloading;

/// <summary>Lets downloads start: so many at once, so many for each host, and no sooner than the host's delay allows.</summary>
internal sealed class Slots : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, Host> _hosts = [];
    private readonly Queue<Host> _withWaiters = [];
    private readonly Func<Settings> _settings;
    private readonly TimeProvider _clock;
    private readonly long _started;
    private readonly ITimer _timer;
    private int _active;
    private int _sweepAt = 1024;

    public Slots(Func<Settings> settings, TimeProvider clock)
    {
        _settings = settings;
        _clock = clock;
        _started = clock.GetTimestamp();
        _timer = clock.CreateTimer(_ => Refresh(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Raised when there may be room for another request.</summary>
    public event Action? Freed;

    public bool HasRoom => Volatile.Read(ref _active) < _settings().ConcurrentRequests;

    private TimeSpan Now => _clock.GetElapsedTime(_started);

    /// <summary>True if no request is waiting for this host, so that a slow host ties up only one.</summary>
    public bool HasRoomFor(string host)
    {
        lock (_lock)
            return !_hosts.TryGetValue(host, out var known) || known.Waiters.Count == 0;
    }

    /// <summary>Waits for a slot, which the caller must then <see cref="Leave"/>.</summary>
    public async Task Enter(string name, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var waiter = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_lock)
        {
            var host = HostOf(name);
            if (host.Waiters.Count == 0)
                _withWaiters.Enqueue(host);
            host.Waiters.Enqueue(waiter);
            Grant();
        }
        using var registration = waiter.Task.IsCompleted ? default : cancellation.Register(() => waiter.TrySetCanceled(cancellation));
        await waiter.Task;
    }

    public void Leave(string name) => Update(() =>
    {
        _active--;
        _hosts[name].Active--;
    });

    /// <summary>Looks again at who may start, as after a change of the settings.</summary>
    public void Refresh() => Update(() => { });

    public void Dispose() => _timer.Dispose();

    private void Update(Action change)
    {
        lock (_lock)
        {
            change();
            Grant();
        }
        Freed?.Invoke();
    }

    private void Grant()
    {
        var (settings, now, soonest) = (_settings(), Now, TimeSpan.MaxValue);
        for (var left = _withWaiters.Count; left > 0 && _active < settings.ConcurrentRequests; left--)
        {
            var host = _withWaiters.Dequeue();
            while (host.Waiters.Count > 0 && host.Active < settings.ConcurrentRequestsPerDomain && _active < settings.ConcurrentRequests)
            {
                if (host.NextStart(settings) is var next && next > now)
                {
                    soonest = next < soonest ? next : soonest;
                    break;
                }
                if (host.Waiters.Dequeue().TrySetResult())
                    (host.LastStart, host.Active, _active) = (now, host.Active + 1, _active + 1);
            }
            if (host.Waiters.Count > 0)
                _withWaiters.Enqueue(host);
        }
        if (soonest != TimeSpan.MaxValue)
            _timer.Change(TimeSpan.FromMilliseconds(Math.Ceiling((soonest - now).TotalMilliseconds)), Timeout.InfiniteTimeSpan);
    }

    private Host HostOf(string name)
    {
        if (_hosts.TryGetValue(name, out var host))
            return host;
        if (_hosts.Count >= _sweepAt)
        {
            // A broad crawl meets millions of hosts, so those with nothing to remember are let go.
            foreach (var (idle, _) in _hosts.Where(each => each.Value is { Active: 0, Waiters.Count: 0 } && each.Value.NextStart(_settings()) <= Now))
                _hosts.Remove(idle);
            _sweepAt = Math.Max(1024, _hosts.Count * 2);
        }
        return _hosts[name] = new Host();
    }

    private sealed class Host
    {
        public Queue<TaskCompletionSource> Waiters { get; } = [];

        public int Active { get; set; }

        public TimeSpan? LastStart { get; set; }

        public TimeSpan NextStart(Settings settings) => LastStart + TimeSpan.FromSeconds(settings.DownloadDelay) ?? TimeSpan.Zero;
    }
}
