using System.Text;
using SpiderHost.Engine.Connections;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// A Redis list or stream as a queue. A key that does not exist yet is a list, unless the URL says as=stream.
/// </summary>
internal sealed class RedisQueues : IQueueConnector
{
    public IQueueReader OpenReader(QueueUrl url, string group, ConnectionContext context)
    {
        var server = new RedisServer(url, context, "as", "group");
        return new RedisQueueReader(
            server,
            () => IsStream(server, url),
            group,
            TimeSpan.FromSeconds(context.Settings.WorkerLease)
        );
    }

    public IQueuePublisher OpenPublisher(QueueUrl url, bool replaces, ConnectionContext context)
    {
        var server = new RedisServer(url, context, "as");
        server.WarnOfEviction(server.Name);
        return new Publisher(server, IsStream(server, url) == true, replaces);
    }

    /// <summary>Null if nothing tells yet.</summary>
    private static bool? IsStream(RedisServer server, QueueUrl url) =>
        (url.Options.GetValueOrDefault("as"), server.Call(redis => redis.KeyType(server.Name))) switch
        {
            (null, RedisType.None) => null,
            (null or "list", RedisType.List or RedisType.None) => false,
            (null or "stream", RedisType.Stream or RedisType.None) => true,
            (null or "list" or "stream", var type) => throw new IOException(
                $"The key {server.Name} holds a {type.ToString().ToLowerInvariant()}. Name a list or a stream."
            ),
            _ => throw new IOException("The option 'as' is list or stream."),
        };

    private sealed class Publisher(RedisServer server, bool isStream, bool replaces) : IQueuePublisher
    {
        private bool _mustEmpty = replaces;

        public List<(int Index, string Reason)> Publish(IReadOnlyList<(string Id, byte[] Json)> items)
        {
            if (_mustEmpty)
                server.Call(redis => redis.KeyDelete(server.Name));
            _mustEmpty = false;
            if (isStream)
                server
                    .CallAsync(redis => Task.WhenAll(items.Select(item => AddToStream(redis, item.Id, item.Json))))
                    .GetAwaiter()
                    .GetResult();
            else if (items.Count > 0)
                server.Call(redis =>
                    redis.ListRightPush(server.Name, [.. items.Select(item => (RedisValue)WithId(item.Id, item.Json))])
                );
            return [];
        }

        private Task<RedisValue> AddToStream(IDatabase redis, string id, byte[] json) =>
            redis.StreamAddAsync(server.Name, [new("id", id), new("item", json)]);

        public void Dispose() => server.Dispose();

        // An entry of a list has no place for an id but within itself.
        private static byte[] WithId(string id, byte[] json) =>
            [.. json.AsSpan(..^1), .. Encoding.UTF8.GetBytes($"{(json.Length > 2 ? "," : "")}\"_id\":\"{id}\"}}")];
    }
}
