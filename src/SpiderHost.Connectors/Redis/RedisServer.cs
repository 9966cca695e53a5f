using System.Globalization;
using System.Text.RegularExpressions;
using Polly;
using SpiderHost.Engine.Connections;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// A connection to Redis whose calls wait out a restart. A call may so run twice, and must be safe to repeat.
/// </summary>
internal sealed partial class RedisServer : IDisposable
{
    private readonly ConnectionMultiplexer _connection;
    private readonly IDatabase _database;
    private readonly ConnectionContext _context;
    private readonly ResiliencePipeline _retries;
    private readonly string _shown;
    private long _lostAt;

    public RedisServer(QueueUrl url, ConnectionContext context, params string[] furtherOptions)
    {
        url.RefuseOptionsBut(["db", "tls", "cacert", .. furtherOptions]);
        (_context, _shown) = (context, string.Join(',', url.Hosts));

        // Other Redis clients write the database's number first in the path.
        var path = NumberedPath().Match(url.Name);
        Name = path.Success ? path.Groups["name"].Value : url.Name;
        var number = url.Options.GetValueOrDefault("db", path.Success ? path.Groups["db"].Value : "0");
        _connection = RedisConnections.Open(
            url,
            context.Secrets,
            int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var db)
                ? db
                : throw new UsageException($"db={number} is not a database's number.")
        );
        _connection.ConnectionFailed += (_, _) => LastOutage = _context.Clock.GetTimestamp();
        _database = _connection.GetDatabase();
        _retries = new ResiliencePipelineBuilder()
            .AddRetry(
                new()
                {
                    MaxRetryAttempts = int.MaxValue,
                    Delay = TimeSpan.FromMilliseconds(250),
                    ShouldHandle = attempt => new(ShouldRetry(attempt.Outcome.Exception)),
                }
            )
            .Build();
    }

    /// <summary>The job or the key that the URL names.</summary>
    public string Name { get; }

    /// <summary>
    /// When the connection was last seen to be broken, as a timestamp. Redis may have lost its last writes then.
    /// </summary>
    public long LastOutage { get; private set; }

    public bool IsLost => _lostAt != 0;

    /// <summary>Warns if the node that holds a key deletes keys when it is full.</summary>
    public void WarnOfEviction(string key)
    {
        // A script reaches the key's own node. The other policies delete only keys that expire, which hold no data.
        const string Script = """
            local info = redis.pcall('INFO', 'memory')
            return type(info) == 'string' and string.match(info, 'maxmemory_policy:(allkeys%S*)')
            """;
        string? Ask(IDatabase redis)
        {
            try
            {
                return (string?)redis.ScriptEvaluate(Script, [key]);
            }
            catch (RedisServerException)
            {
                // The user may not ask.
                return null;
            }
        }

        if (Call(Ask) is { } policy)
            _context.Log.Warning(
                "Redis at {Server} has maxmemory-policy {Policy}, so it deletes data when it is full. Set noeviction.",
                _shown,
                policy
            );
    }

    public T Call<T>(Func<IDatabase, T> call)
    {
        try
        {
            return _retries.Execute(() => call(_database));
        }
        catch (Exception error) when (error is RedisException or RedisTimeoutException or ObjectDisposedException)
        {
            throw Failed(error);
        }
    }

    public async Task<T> CallAsync<T>(Func<IDatabase, Task<T>> call, CancellationToken cancellation = default)
    {
        try
        {
            return await _retries.ExecuteAsync(async _ => await call(_database), cancellation);
        }
        catch (Exception error) when (error is RedisException or RedisTimeoutException or ObjectDisposedException)
        {
            throw Failed(error);
        }
    }

    public void DeleteKeys(string pattern) =>
        Call(database =>
            _connection
                .GetServers()
                .Where(server => !server.IsReplica)
                .SelectMany(server => server.Keys(database.Database, pattern, pageSize: 1000).Chunk(1000))
                .Sum(keys => database.KeyDelete(keys))
        );

    public IOException Evicted(string what) =>
        new(
            $"The job {Name} at {_shown} has lost its {what}, as when Redis evicts keys. "
                + "Set maxmemory-policy to noeviction, and start a new job."
        );

    public void Dispose() => _connection.Dispose();

    [GeneratedRegex("^(?<db>[0-9]+)/(?<name>.+)$")]
    private static partial Regex NumberedPath();

    [GeneratedRegex("^(?:LOADING|CLUSTERDOWN|TRYAGAIN|MASTERDOWN|READONLY|BUSY|MOVED|ASK) ")]
    private static partial Regex TransientError();

    // How a job's scripts say that a key is missing.
    [GeneratedRegex(@"LOST\((.+?)\)")]
    private static partial Regex LostKey();

    private bool ShouldRetry(Exception? error)
    {
        if (
            error is not (RedisConnectionException or RedisTimeoutException)
            && !(error is RedisServerException && TransientError().IsMatch(error.Message))
        )
        {
            if (error is null && Interlocked.Exchange(ref _lostAt, 0) != 0)
                _context.Log.Information("Redis is back");
            return false;
        }
        LastOutage = _context.Clock.GetTimestamp();
        if (Interlocked.CompareExchange(ref _lostAt, LastOutage, 0) == 0)
            _context.Log.Warning(
                "Lost Redis at {Server}, and waiting up to {Seconds} s for it",
                _shown,
                _context.Settings.QueueRetryTime
            );
        return _context.Clock.GetElapsedTime(_lostAt is not 0 and var since ? since : LastOutage).TotalSeconds
            < _context.Settings.QueueRetryTime;
    }

    private IOException Failed(Exception error)
    {
        if (LostKey().Match(error.Message) is { Success: true } lost)
            return Evicted(lost.Groups[1].Value);
        return new(
            IsLost
                ? $"Redis at {_shown} did not come back in time (QueueRetryTime)."
                : $"Redis at {_shown} says: {error.Message}",
            error
        );
    }
}
