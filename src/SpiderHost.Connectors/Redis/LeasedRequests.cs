using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using SpiderHost.Engine.Storage;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// A worker's right to commit a request: its entry in the stream of leased requests, and how often that was taken over.
/// </summary>
internal sealed record Lease(string Entry, int Deaths, bool HasKeptResponse);

/// <summary>The requests that this worker has from Redis, of which a few for each host wait here for room.</summary>
internal sealed class LeasedRequests(Settings settings, TimeProvider clock)
{
    private const int MaxPerCall = 32;
    private const int MaxPerHost = 8;
    private const int MaxHosts = 1000;

    // take.lua knows this number too.
    private const int DeathsOfSuspect = 2;

    private static readonly TimeSpan ReclaimInterval = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentDictionary<QueuedRequest, Lease> _leases = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, Queue<QueuedRequest>> _waiting = [];
    private long _reclaimed;

    public int Waiting { get; private set; }

    public bool HasRoom => _waiting.Count < MaxHosts;

    public bool IsTimeToReclaim => clock.GetElapsedTime(_reclaimed) > ReclaimInterval;

    public List<string> Entries => [.. _leases.Select(each => each.Value.Entry)];

    private TimeSpan LeaseTime => TimeSpan.FromSeconds(settings.WorkerLease);

    public Lease? LeaseOf(QueuedRequest? page) => page is null ? null : _leases.GetValueOrDefault(page);

    public void Remove(QueuedRequest page) => _leases.TryRemove(page, out _);

    public QueuedRequest? Take(Func<string, bool> hasRoom)
    {
        if (_waiting.FirstOrDefault(each => hasRoom(each.Key)) is not { Key: { } host, Value: var requests })
            return null;
        if (requests.Count == 1)
            _waiting.Remove(host);
        Waiting--;
        return requests.Dequeue();
    }

    /// <summary>
    /// The arguments of take.lua. After an outage every lease looks old, so none is taken over until all have had time
    /// to renew.
    /// </summary>
    public RedisValue[] TakeArguments(long lastOutage)
    {
        var reclaims = IsTimeToReclaim && (lastOutage == 0 || clock.GetElapsedTime(lastOutage) > LeaseTime / 2);
        _reclaimed = IsTimeToReclaim ? clock.GetTimestamp() : _reclaimed;
        return
        [
            Math.Min(MaxPerCall, settings.ConcurrentRequests),
            Math.Min(MaxPerHost, settings.ConcurrentRequestsPerDomain),
            (long)LeaseTime.TotalMilliseconds,
            reclaims,
            reclaims && !_leases.Any(each => each.Value.Deaths == DeathsOfSuspect),
            _waiting.Count,
            .. _waiting.Keys,
        ];
    }

    public void Add(RedisResult taken)
    {
        var (stored, lease) = ((byte[])taken[3]!, new Lease((string)taken[0]!, (int)taken[2], (bool)taken[4]));
        var hostEnd = Array.IndexOf(stored, (byte)' ');
        var rankEnd = Array.IndexOf(stored, (byte)' ', hostEnd + 1);
        var request = new QueuedRequest(
            long.Parse((string)taken[1]!, CultureInfo.InvariantCulture),
            Encoding.UTF8.GetString(stored, 0, hostEnd),
            long.Parse(stored.AsSpan((hostEnd + 1)..rankEnd), CultureInfo.InvariantCulture),
            stored[(rankEnd + 1)..]
        )
        {
            Deaths = lease.Deaths,
        };
        _leases[request] = lease;
        _waiting.TryAdd(request.Host, []);
        _waiting[request.Host].Enqueue(request);
        Waiting++;

        // Where one was taken over, there may be more.
        _reclaimed = lease.Deaths > 0 ? 0 : _reclaimed;
    }
}
