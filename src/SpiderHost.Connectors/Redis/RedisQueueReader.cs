using System.Text;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// Takes messages from a list or a stream. One that is not acknowledged within the lease goes to a reader again.
/// </summary>
internal sealed class RedisQueueReader(RedisServer server, Func<bool?> findIsStream, string group, TimeSpan lease)
    : IQueueReader
{
    // A list forgets what is taken from it, so each message waits in a sorted set, after 32 characters that make it
    // unique.
    private const string TakeFromList = """
        local now = redis.call('TIME')[1]
        local message = redis.call('ZRANGE', KEYS[2], '-inf', now - ARGV[2], 'BYSCORE', 'LIMIT', 0, 1)[1]
        if not message then
          message = redis.call('LPOP', KEYS[1])
          message = message and ARGV[1] .. message
        end
        if message then redis.call('ZADD', KEYS[2], now + 1, message) end
        return message
        """;

    private const int TagLength = 32;

    private readonly string _name = $"{Environment.MachineName}-{Environment.ProcessId}";
    private bool? _isStream = findIsStream();
    private bool _hasGroup;

    public bool IsListening => true;

    private string PendingKey => field ??= FindPendingKey();

    public Task<QueueMessage?> TryTake(CancellationToken cancellation) =>
        Task.Run(
            () => (_isStream ??= findIsStream()) == true ? FromStream(cancellation) : FromList(cancellation),
            cancellation
        );

    public void Dispose() => server.Dispose();

    private static byte[] BodyOf(StreamEntry entry) =>
        (byte[]?)entry["item"]
        ?? (entry.Values is [var only] ? (byte[]?)only.Value : null)
        ?? PlainJson.ToBytes(
            new Item(
                entry
                    .Values.DistinctBy(field => field.Name)
                    .Select(field => KeyValuePair.Create(field.Name.ToString(), (object?)field.Value.ToString()))
            )
        );

    // The hash tag puts it on the list's own node of a cluster. A user may be limited to keys that start alike.
    private string FindPendingKey()
    {
        if (server.Name.Contains('{'))
            return $"{server.Name}:in-hand";
        var usual = $"{{{server.Name}}}:in-hand";
        return server.Call(redis => RedisConnections.MayUse(redis, usual)) ? usual : $"{server.Name}:{usual}";
    }

    private async Task<QueueMessage?> FromList(CancellationToken cancellation)
    {
        var pending = PendingKey;
        try
        {
            var taken = (byte[]?)
                await server.CallAsync(
                    redis =>
                        redis.ScriptEvaluateAsync(
                            TakeFromList,
                            [server.Name, pending],
                            [Guid.NewGuid().ToString("N"), lease.TotalSeconds]
                        ),
                    cancellation
                );
            return taken is null
                ? null
                : new(Encoding.ASCII.GetString(taken, 0, TagLength), taken[TagLength..], () =>
                    server.CallAsync(redis => redis.SortedSetRemoveAsync(pending, taken), CancellationToken.None)
                );
        }
        catch (IOException) when (_isStream is null && (_isStream = findIsStream()) == true)
        {
            return null;
        }
    }

    private async Task<QueueMessage?> FromStream(CancellationToken cancellation)
    {
        var entries = await server.CallAsync(ReadGroup, cancellation);
        return entries is [var entry, ..]
            ? new($"{server.Name} {entry.Id}", BodyOf(entry), () =>
                server.CallAsync(
                    redis => redis.StreamAcknowledgeAsync(server.Name, group, entry.Id),
                    CancellationToken.None
                )
            )
            {
                Key = entry["id"],
            }
            : null;
    }

    private async Task<StreamEntry[]> ReadGroup(IDatabase redis)
    {
        try
        {
            if (!_hasGroup)
                await redis.StreamCreateConsumerGroupAsync(server.Name, group, StreamPosition.Beginning);
            _hasGroup = true;
            var stale = await redis.StreamAutoClaimAsync(
                server.Name,
                group,
                _name,
                (long)lease.TotalMilliseconds,
                StreamPosition.Beginning,
                count: 1
            );
            return stale.ClaimedEntries is [{ IsNull: false }]
                ? stale.ClaimedEntries
                : await redis.StreamReadGroupAsync(server.Name, group, _name, StreamPosition.NewMessages, count: 1);
        }
        catch (RedisServerException error) when (error.Message.Split(' ')[0] is "BUSYGROUP" or "NOGROUP")
        {
            _hasGroup = error.Message[0] == 'B';
            return await ReadGroup(redis);
        }
    }
}
