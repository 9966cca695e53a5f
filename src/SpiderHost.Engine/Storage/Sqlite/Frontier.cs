using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>
/// The queued requests. They are on disk, and leave it only with their page's commit; memory holds a count and a short
/// look-ahead for each host. Hosts take turns.
/// </summary>
internal sealed class Frontier
{
    public const string Key = "frontier";

    private const int MaxLookAhead = 64;
    private const int LookAheadOfAllHosts = 16_384;

    private readonly Database _database;
    private readonly Dictionary<string, HostQueue> _hosts = [];
    private readonly Queue<HostQueue> _turns = [];

    public Frontier(Database database, long lastId)
    {
        _database = database;
        LastId = lastId;
        const string Query = "SELECT host, count(*) FROM requests GROUP BY host";
        foreach (var (host, count) in database.Query(Query, row => (row.GetString(0), row.GetInt64(1))))
            Count(HostOf(host), count);
    }

    /// <summary>How many requests are queued and not taken.</summary>
    public long Waiting { get; private set; }

    /// <summary>How many requests are queued, taken or not.</summary>
    public long Unfinished { get; private set; }

    /// <summary>An id is never used again, because items and keys refer to it after its request has gone.</summary>
    public long LastId { get; private set; }

    public void Add(NewRequest request) => Add(new QueuedRequest(++LastId, request.Host, request.Rank, request.Data));

    public void Add(QueuedRequest request)
    {
        _database.Execute(
            "INSERT INTO requests VALUES (?1, ?2, ?3, ?4)",
            request.Id,
            request.Host,
            request.Rank,
            request.Data
        );
        var host = HostOf(request.Host);
        if (request.Rank < host.LastRank)
            host.Next.Clear();
        if (host.Next.Count == host.Waiting && host.Next.Count < LookAhead)
            host.Append(request);
        Count(host, 1);
    }

    /// <inheritdoc cref="JobStore.Take"/>
    public QueuedRequest? Take(Func<string, bool> hasRoom)
    {
        for (var left = _turns.Count; left > 0; left--)
        {
            var host = _turns.Dequeue();
            var request = hasRoom(host.Name) ? TakeFrom(host) : null;
            if (host.Waiting > 0)
                _turns.Enqueue(host);
            if (request is not null)
                return request;
        }
        return null;
    }

    public void Remove(QueuedRequest request)
    {
        _database.Execute("DELETE FROM requests WHERE id = ?1", request.Id);
        var host = _hosts[request.Host];
        host.Taken.Remove(request.Id);
        Unfinished--;
        if (host is { Waiting: 0, Taken.Count: 0 })
            _hosts.Remove(host.Name);
    }

    /// <summary>Makes a request that was taken wait again.</summary>
    public void Return(QueuedRequest request)
    {
        var host = _hosts[request.Host];
        host.Taken.Remove(request.Id);
        host.Next.Clear();
        Unfinished--;
        Count(host, 1);
    }

    private int LookAhead => Math.Clamp(LookAheadOfAllHosts / (_hosts.Count + 1), 0, MaxLookAhead);

    private QueuedRequest TakeFrom(HostQueue host)
    {
        if (host.Next.Count == 0)
        {
            var rows = _database.Query(
                "SELECT id, rank, request FROM requests WHERE host = ?1 ORDER BY rank, id",
                row =>
                    host.Taken.Contains(row.GetInt64(0))
                        ? null
                        : new QueuedRequest(row.GetInt64(0), host.Name, row.GetInt64(1), row.GetBytes(2)),
                host.Name
            );
            foreach (var row in rows.OfType<QueuedRequest>().Take(Math.Max(1, LookAhead)))
                host.Append(row);
        }
        var request = host.Next.Dequeue();
        host.Taken.Add(request.Id);
        host.Waiting--;
        Waiting--;
        return request;
    }

    private HostQueue HostOf(string name) =>
        _hosts.TryGetValue(name, out var host) ? host : _hosts[name] = new HostQueue(name);

    private void Count(HostQueue host, long added)
    {
        if (host.Waiting == 0)
            _turns.Enqueue(host);
        host.Waiting += added;
        Waiting += added;
        Unfinished += added;
    }

    private sealed class HostQueue(string name)
    {
        public string Name => name;

        public long Waiting { get; set; }

        /// <summary>The first of the waiting requests, in order.</summary>
        public Queue<QueuedRequest> Next { get; } = [];

        public HashSet<long> Taken { get; } = [];

        public long LastRank { get; private set; }

        public void Append(QueuedRequest request)
        {
            Next.Enqueue(request);
            LastRank = request.Rank;
        }
    }
}
