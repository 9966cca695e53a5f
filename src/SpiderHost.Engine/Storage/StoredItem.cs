using SpiderHost.Items;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// An entry in a job's log of items. The log only grows: when a page is read again, each item that it no longer gives
/// gets a second entry, which removes it. So one number tells how far an output has got.
/// </summary>
internal sealed record StoredItem(string? Type, byte[] Json)
{
    /// <summary>The entry's place in the log, from 1.</summary>
    public long Id { get; init; }

    /// <summary>Set if this entry removes the item with that id. It then holds a copy of that item.</summary>
    public long? Removes { get; init; }

    /// <summary>A later entry removes this item.</summary>
    public bool IsRemoved { get; init; }

    /// <summary>The item's page failed, so a value that it lacks may well exist.</summary>
    public bool IsPartial { get; init; }

    /// <summary>The fields that an output chose and the item lacks. They stand in its JSON as null.</summary>
    public IReadOnlyList<string> AbsentFields { get; init; } = [];

    /// <summary>The job has this item now.</summary>
    public bool IsCurrent => Removes is null && !IsRemoved;

    /// <summary>The items that a log has now, given its way to read a batch.</summary>
    public static IEnumerable<StoredItem> Current(Func<long, long, List<StoredItem>> read, long lastId)
    {
        for (var afterId = 0L; afterId < lastId && read(afterId, lastId) is [.., var last] batch; afterId = last.Id)
        {
            foreach (var item in batch.Where(item => item.IsCurrent))
                yield return item;
        }
    }

    public Item ToItem()
    {
        var item = (Item)PlainJson.Parse(Json)!;
        item.TypeName = Type;
        return item;
    }
}
