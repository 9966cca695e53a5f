using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>Reads a job's log of items.</summary>
internal sealed class ItemLog(Database database)
{
    private const int BatchBytes = 2 << 20;

    public long LastId => database.Scalar<long>("SELECT max(id) FROM items");

    /// <summary>The next entries after an id, as many as make a batch of modest size.</summary>
    public List<StoredItem> Read(long afterId, long lastId)
    {
        const string Query = """
            SELECT id, type, item, partial, removes, removed FROM items WHERE id > ?1 AND id <= ?2
            ORDER BY id LIMIT 5000
            """;
        var batch = new List<StoredItem>();
        var bytes = 0;
        foreach (var entry in database.Query(Query, ToEntry, afterId, lastId))
        {
            batch.Add(entry);
            bytes += entry.Json.Length;
            if (bytes >= BatchBytes)
                break;
        }

        return batch;
    }

    private static StoredItem ToEntry(Statement row) =>
        new(row[1] as string, row.GetBytes(2))
        {
            Id = row.GetInt64(0),
            IsPartial = row[3] is not null,
            Removes = row[4] as long?,
            IsRemoved = row[5] is not null,
        };
}
