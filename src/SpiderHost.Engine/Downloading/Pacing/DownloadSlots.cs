namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>
/// Lets downloads start: so many at once, so many for each host, and no sooner than the host's delay allows.
/// </summary>
internal sealed class DownloadSlots : IDisposable
{
    private static readonly TimeSpan IdleHostLifetime = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, Host> _hosts = [];
    private readonly Queue<Host> _withWaiters = [];
    private readonly Func<Settings> _settings;
    private readonly TimeProvider _clock;
    private readonly long _started;
    private readonly ITimer _timer;
    private int _active;
    private int _pausesOfAll;
    private int _sweepAt = 1024;

    public DownloadSlots(Func<Settings> settings, TimeProvider clock)
    {
        _settings = settings;
        _clock = clock;
        _started = clock.GetTimestamp();
        _timer = clock.CreateTimer(_ => Refresh(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Raised when there may be room for another request.</summary>
    public event Action? Freed;

    public bool HasRoom =>
        Volatile.Read(ref _active) < _settings().ConcurrentRequests && Volatile.Read(ref _pausesOfAll) == 0;

    private TimeSpan Now => _clock.GetElapsedTime(_started);

    /// <summary>True if no request is waiting for this host, so that a slow host ties up only one.</summary>
    public bool HasRoomFor(string host)
    {
        lock (_lock)
            return !_hosts.TryGetValue(host, out var known) || known is { Waiters.Count: 0, Pauses: 0 };
    }

    public TimeSpan DelayOf(string host)
    {
        lock (_lock)
            return HostOf(host).Throttle.Delay(_settings());
    }

    /// <summary>Waits for a slot, which the caller must then <see cref="Leave"/>.</summary>
    public Task Enter(string name, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested)
            return Task.FromCanceled(cancellation);
        var waiter = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_lock)
        {
            var host = HostOf(name);
            if (host.Waiters.Count == 0)
                _withWaiters.Enqueue(host);
            host.Waiters.Enqueue(waiter);
            Grant();
        }
        return waiter.Task.IsCompleted ? waiter.Task : WaitFor(waiter, cancellation);
    }

    public void Leave(string name) =>
        Update(() =>
        {
            _active--;
            _hosts[name].Active--;
        });

    /// <summary>
    /// Reports no room for a host, or with null for any host, until the result is disposed. Queued pages then keep
    /// their order while something is fetched that they would all wait for, such as robots.txt.
    /// </summary>
    public IDisposable PauseScheduling(string? host)
    {
        Update(() => AddPauses(host, 1));
        return new Pause(() => Update(() => AddPauses(host, -1)));
    }

    private static async Task WaitFor(TaskCompletionSource waiter, CancellationToken cancellation)
    {
        using var registration = cancellation.Register(() => waiter.TrySetCanceled(cancellation));
        await waiter.Task;
    }

    private void AddPauses(string? host, int count)
    {
        if (host is null)
            _pausesOfAll += count;
        else
            HostOf(host).Pauses += count;
    }

    /// <summary>Changes a host's throttle. The action also gets the current time.</summary>
    public void Adjust(string host, Action<HostThrottle, TimeSpan> change) =>
        Update(() => change(HostOf(host).Throttle, Now));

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
            while (
                host.Waiters.Count > 0
                && host.Active < settings.ConcurrentRequestsPerDomain
                && _active < settings.ConcurrentRequests
            )
            {
                if (host.Throttle.NextStart(settings) is var next && next > now)
                {
                    soonest = next < soonest ? next : soonest;
                    break;
                }
                if (!host.Waiters.Dequeue().TrySetResult())
                    continue;
                host.Throttle.Start(now);
                host.Active++;
                _active++;
            }
            if (host.Waiters.Count > 0)
                _withWaiters.Enqueue(host);
        }
        if (soonest != TimeSpan.MaxValue)
            _timer.Change(
                TimeSpan.FromMilliseconds(Math.Ceiling((soonest - now).TotalMilliseconds)),
                Timeout.InfiniteTimeSpan
            );
    }

    private Host HostOf(string name)
    {
        if (_hosts.TryGetValue(name, out var host))
            return host;
        if (_hosts.Count >= _sweepAt)
        {
            // A broad crawl meets millions of hosts, so idle ones are removed.
            foreach (
                var (idle, _) in _hosts.Where(each =>
                    each.Value is { Active: 0, Waiters.Count: 0, Pauses: 0 }
                    && each.Value.Throttle.NextStart(_settings()) + IdleHostLifetime <= Now
                )
            )
                _hosts.Remove(idle);
            _sweepAt = Math.Max(1024, _hosts.Count * 2);
        }
        return _hosts[name] = new Host();
    }

    private sealed class Host
    {
        public Queue<TaskCompletionSource> Waiters { get; } = [];

        public int Active { get; set; }

        public int Pauses { get; set; }

        public HostThrottle Throttle { get; } = new();
    }

    private sealed class Pause(Action release) : IDisposable
    {
        public void Dispose() => release();
    }
}
