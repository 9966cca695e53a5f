using System.Collections.Concurrent;
using BitFaster.Caching.Lru;
using Serilog;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>
/// Knows which hosts have served this job, and which are failing. A host that has served it and is now resting is in an
/// outage, which may be a ban. It is down once it has had all its rests.
/// </summary>
internal sealed class HostHealth(
    JobStore store,
    DownloadSlots slots,
    CurrentSettings current,
    ILogger log,
    TimeProvider clock
)
{
    private const int MaxHosts = 100_000;
    private static readonly TimeSpan MaxRest = TimeSpan.FromMinutes(10);

    private readonly ConcurrentLru<string, HostBreaker> _failing = new(MaxHosts);
    private readonly ConcurrentDictionary<string, HostBreaker> _outages = new();
    private readonly SeenSet _served = new();
    private long _ticket;

    /// <summary>Raised with the host and the attempt's ticket, when an attempt succeeds.</summary>
    public event Action<string, long>? Succeeded;

    /// <summary>The hosts that are in an outage, each with its latest failure.</summary>
    public IEnumerable<(string Host, string Cause)> Outages =>
        _outages.Where(each => each.Value.IsOpen).Select(each => (each.Key, each.Value.Cause));

    /// <summary>True for a failure that may be the whole host's, and not just the page's.</summary>
    public static bool MayBeOutage(Failure failure) =>
        failure.Kind switch
        {
            FailureKind.Status => failure.Response is { Status: var status }
                && (IsServerError(status) || IsRefusal(status)),
            FailureKind.Robots => failure.Response is not null,
            var kind => IsNetworkFault(kind) || kind is FailureKind.Tls or FailureKind.Blocked,
        };

    public static bool IsServerError(int status) => status is 500 or (>= 502 and <= 504) or (>= 520 and <= 530);

    /// <summary>Besides the standard ones, nginx's 444 and the 999 of some large sites.</summary>
    public static bool IsRefusal(int status) =>
        status is 401 or 403 or 405 or 406 or 408 or 418 or 420 or 429 or 444 or 451 or 509 or 999;

    public static bool IsNetworkFault(FailureKind kind) =>
        kind is FailureKind.Connection or FailureKind.Dns or FailureKind.Timeout;

    /// <summary>A number that tells what began after what.</summary>
    public long NextTicket() => Interlocked.Increment(ref _ticket);

    public bool HasServed(string host) => _served.Contains(MarkOf(host)) || store.HasSeen(MarkOf(host));

    public void MarkServed(string host, PageResult result)
    {
        var mark = MarkOf(host);
        if (store.HasSeen(mark))
            return;
        _served.Add(mark);
        result.SharedHashes.Add(mark);
    }

    public bool IsInOutage(string host) => _outages.TryGetValue(host, out var breaker) && breaker.IsOpen;

    /// <summary>A host that is down is still tried now and then, while the crawl has other work.</summary>
    public bool IsDown(string host) =>
        _outages.TryGetValue(host, out var breaker)
        && breaker.IsOpen
        && HasHadAllRests(breaker)
        && !breaker.AwaitsProbe;

    public bool HasHadAllRests(HostBreaker breaker) => breaker.Rests > current.Settings.CircuitBreakerMaxRests;

    public HostBreaker? BreakerOf(string key) => _failing.TryGet(key, out var breaker) ? breaker : null;

    /// <param name="key">The host, or another name for requests to it that are judged apart from its pages.</param>
    /// <param name="host">The host.</param>
    /// <param name="cause">The failure in words.</param>
    public async Task RecordFailure(string key, string host, string cause)
    {
        var breaker = BreakerOf(key);
        if (breaker is null)
        {
            _failing
                .GetOrAdd(key, _ =>
                    new(current.Settings.CircuitBreakerFailures, opened => Rest(key, host, opened), clock)
                )
                .Cause = cause;
        }
        else if (!breaker.IsOpen)
        {
            breaker.Cause = cause;
            await breaker.TryRun(() => Task.FromResult(true));
        }
    }

    public void RecordSuccess(string key, long ticket)
    {
        if (_failing.TryRemove(key) && _outages.TryRemove(key, out _))
            log.Information("{Host} serves pages again", key);
        Succeeded?.Invoke(key, ticket);
    }

    private static ulong MarkOf(string host) => Hash.Of($"served {host}");

    private TimeSpan Rest(string key, string host, HostBreaker breaker)
    {
        var seconds = Math.Min(
            current.Settings.CircuitBreakerRest * Math.Pow(2, breaker.Rests - 1),
            MaxRest.TotalSeconds
        );
        var rest = TimeSpan.FromSeconds(seconds);
        store.Stats.Increment("circuit_breaker/rest_count");
        if (HasServed(key) && BreakerOf(key) == breaker)
            _outages[key] = breaker;
        if (HasHadAllRests(breaker))
        {
            log.Warning("{Host} still fails ({Cause}), so it counts as down", key, breaker.Cause);
            return rest;
        }

        log.Warning("{Host} keeps failing ({Cause}), so it is rested for {Seconds} s", key, breaker.Cause, seconds);

        // Requests that are waiting for a slot have passed the breaker already, so the slots must hold them back.
        slots.Adjust(host, (throttle, now) => throttle.PauseUntil(now + rest));
        return rest;
    }
}
