using SpiderHost.Items;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>Records about the job itself, such as its arguments, its statistics or an output's position.</summary>
internal sealed class RecordTable(Database database)
{
    public const string StatsKey = "stats";
    public const string FillRatesKey = "fillRates";

    public Item? Read(string key) => ReadJson(key) is { } json ? (Item?)PlainJson.Parse(json) : null;

    public byte[]? ReadJson(string key) => database.Scalar<byte[]>("SELECT value FROM job WHERE key = ?1", key);

    public List<byte[]> ReadAll(string keyPrefix) =>
        [
            .. database.Query(
                "SELECT value FROM job WHERE key >= ?1 AND key < ?1 || char(1114111)",
                row => row.GetBytes(0),
                keyPrefix
            ),
        ];

    public void Write(string key, byte[]? json)
    {
        if (json is null)
            database.Execute("DELETE FROM job WHERE key = ?1", key);
        else
            database.Execute("REPLACE INTO job VALUES (?1, ?2)", key, json);
    }
}
