using System.Collections.Concurrent;

namespace SpiderHost.Engine.Storage;

/// <summary>Small records by key.</summary>
internal interface IRecordStore
{
    Item? Read(string key);

    void Write(string key, Item value);
}

/// <summary>Records that last as long as the process, for an output that starts afresh each time.</summary>
internal sealed class InMemoryRecordStore : IRecordStore
{
    private readonly ConcurrentDictionary<string, Item> _records = new();

    public Item? Read(string key) => _records.GetValueOrDefault(key);

    public void Write(string key, Item value) => _records[key] = value;
}
