using System.Text;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;

namespace SpiderHost.Engine.History;

/// <summary>
/// Compares a job's items with the earlier records, and writes the changes and the records as they now stand. Memory
/// holds a few numbers for each record, and none of its values.
/// </summary>
internal sealed class RecordComparer(
    RecordKeys keys,
    Coverage coverage,
    RecordFile? earlier,
    RecordFile records,
    RecordFile changes
)
{
    public const string ChangeField = "_change";
    public const string BeforeField = "_before";

    private readonly Dictionary<ulong, (long Position, ulong Values)> _unmatched = [];
    private readonly SeenSet _written = new();
    private readonly Dictionary<ulong, RecordOrigin> _partial = [];
    private long _new;
    private long _changed;
    private long _removed;
    private long _unconfirmed;

    /// <param name="items">The job's current items.</param>
    /// <param name="expectedCount">About how many earlier records there are.</param>
    /// <param name="hasSeenAll">The job set out to read every record, and ran to its end.</param>
    public ChangeSummary Compare(IEnumerable<StoredItem> items, long expectedCount, bool hasSeenAll)
    {
        _unmatched.EnsureCapacity(earlier is null ? 0 : (int)Math.Min(expectedCount, int.MaxValue / 2));
        foreach (var (position, record) in earlier?.ReadAll() ?? [])
        {
            if (keys.HashesOf(record.Item) is var (key, values))
                _unmatched.TryAdd(key, (position, values));
        }

        foreach (var item in items)
            Add(item);

        foreach (var (key, (position, _)) in _unmatched)
            AddMissing(key, ReadEarlier(position), hasSeenAll);

        records.Sync();
        changes.Sync();
        return new(_new, _changed, _removed) { Unconfirmed = _unconfirmed, Bytes = changes.Position };
    }

    private void Add(StoredItem item)
    {
        if (keys.HashesOf(item) is not var (key, values))
            return;

        var origin = coverage.OriginOf(key);
        if (item.IsPartial || coverage.HasFailed(key))
        {
            _partial[key] = origin;
            return;
        }

        if (!_written.Add(key))
            return;

        records.Write(new(item, origin));
        if (!_unmatched.Remove(key, out var old))
        {
            Report(item, "new");
            _new++;
        }
        else if (
            old.Values != values
            && keys.Differences(ReadEarlier(old.Position).Item.ToItem(), item.ToItem()) is { Count: > 0 } before
        )
        {
            Report(item, "changed", before);
            _changed++;
        }
    }

    private void AddMissing(ulong key, StoredRecord record, bool hasSeenAll)
    {
        if ((_partial.TryGetValue(key, out var origin) ? origin : coverage.FindSkipped(record.Origin)) is { } listed)
        {
            records.Write(new(record.Item, listed, IsUnread: true));
        }
        else if (!hasSeenAll || coverage.MayHide(record.Origin))
        {
            records.Write(record with { IsUnread = false });
            _unconfirmed++;
        }
        else
        {
            Report(record.Item, "removed");
            _removed++;
        }
    }

    private StoredRecord ReadEarlier(long position)
    {
        earlier!.Position = position;
        return earlier.Read();
    }

    // An item with a key is never empty, so its members can follow the new ones as they are.
    private void Report(StoredItem item, string change, Item? before = null)
    {
        var json =
            before is null && item.Json.AsSpan().IndexOf("\"_change\""u8) < 0
                ? [.. Encoding.UTF8.GetBytes($$"""{"{{ChangeField}}":"{{change}}","""), .. item.Json.AsSpan(1)]
                : PlainJson.ToBytes(WithChange(item.ToItem(), change, before));
        changes.Write(new(new StoredItem(item.Type, json)));
    }

    private static Item WithChange(Item item, string change, Item? before)
    {
        var entry = new Item { [ChangeField] = null }.Then(item);
        entry[ChangeField] = change;
        if (before is not null)
            entry[BeforeField] = before;

        return entry;
    }
}
