using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>The stored side of a spider's State.</summary>
internal sealed class StateTable(Database database, Secrets secrets)
{
    public List<KeyValuePair<string, object?>> Read() =>
        [
            .. database.Query("SELECT key, value FROM state", row =>
                KeyValuePair.Create(row.GetString(0), PlainJson.Parse(secrets.Unseal(row.GetBytes(1))))
            ),
        ];

    public void Apply(StateWrite write)
    {
        var value = write.By is null ? write.Value : (Read(write.Key) as decimal? ?? 0) + write.By;
        if (value is null)
            database.Execute("DELETE FROM state WHERE key = ?1", write.Key);
        else
            database.Execute("REPLACE INTO state VALUES (?1, ?2)", write.Key, secrets.Seal(PlainJson.ToBytes(value)));
    }

    private object? Read(string key) =>
        database.Scalar<byte[]>("SELECT value FROM state WHERE key = ?1", key) is { } json
            ? PlainJson.Parse(secrets.Unseal(json))
            : null;
}
