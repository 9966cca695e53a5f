using SpiderHost.Engine.Storage;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>Reads a job's items with plain commands, so that a user who may only read can export them.</summary>
internal sealed class RedisItemLog(RedisJob job)
{
    private const int MaxBatchItems = 500;
    private const int MaxItemsPerCall = 50;

    /// <summary>The id of the last entry. Throws if Redis has lost any.</summary>
    public long LastId()
    {
        // The counters are read first, because both they and the keys only grow.
        var (items, removals) = (job.Count("items"), job.Count("removals"));
        var isWhole =
            job.Server.Call(redis => redis.StreamLength(job.Key("items"))) >= items
            && job.Server.Call(redis => redis.SortedSetLength(job.Key("removed"))) >= removals;
        return isWhole ? items : throw job.Server.Evicted("items");
    }

    /// <inheritdoc cref="JobStore.ReadItems"/>
    public List<StoredItem> Read(long afterId, long lastId)
    {
        var (items, bytes, largest) = (new List<StoredItem>(), 0L, 0);
        while (afterId + items.Count < lastId && items.Count < MaxBatchItems && bytes < RedisJob.BatchBytes)
        {
            // Redis limits a range only by its count, so that is chosen by the sizes seen so far.
            var first = afterId + items.Count + 1;
            var count = largest == 0 ? 1 : Math.Clamp((RedisJob.BatchBytes - bytes) / largest, 1, MaxItemsPerCall);
            var last = Math.Min(first + count - 1, lastId);
            var entries = job.Server.Call(redis => redis.StreamRange(job.Key("items"), $"{first}-0", $"{last}-0"));
            if (entries.Length <= last - first)
                throw job.Server.Evicted("items");
            foreach (var item in entries.Select((entry, index) => ToItem(entry, first + index)))
            {
                items.Add(item);
                (bytes, largest) = (bytes + item.Json.Length, Math.Max(largest, item.Json.Length));
            }
        }
        return items.Count == 0 ? items : WithRemovalsMarked(items);
    }

    private static StoredItem ToItem(StreamEntry entry, long id) =>
        new((string?)entry["type"] is [_, ..] type ? type : null, (byte[])entry["item"]!)
        {
            Id = id,
            Removes = (long?)entry["removes"],
            IsPartial = !entry["partial"].IsNull,
        };

    private List<StoredItem> WithRemovalsMarked(List<StoredItem> items)
    {
        var removed = job.Server.Call(redis =>
            redis.SortedSetRangeByScore(job.Key("removed"), items[0].Id, items[^1].Id)
        );

        // A lost set of removals would look like an empty one.
        LastId();
        var ids = removed.Select(id => (long)id).ToHashSet();
        return items.ConvertAll(item => ids.Contains(item.Id) ? item with { IsRemoved = true } : item);
    }
}
