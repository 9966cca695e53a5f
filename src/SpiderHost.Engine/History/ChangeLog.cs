using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.History;

/// <summary>
/// A job's changes, read as a log of items is. It only grows, so an output needs only its position in it.
/// </summary>
/// <param name="path">The file of changes.</param>
/// <param name="summary">How many it holds.</param>
/// <param name="recordsPath">The records as the job left them, if they are still kept.</param>
internal sealed class ChangeLog(string path, ChangeSummary summary, string? recordsPath = null)
{
    private const int BatchBytes = 2 << 20;
    private const int BatchCount = 5000;

    // Where the entry after each batch that has been read starts.
    private readonly SortedList<long, long> _starts = new() { [0] = 0 };

    public ChangeSummary Summary => summary;

    public long LastId => summary.Count;

    public IEnumerable<Item> All => StoredItem.Current(Read, LastId).Select(entry => entry.ToItem());

    /// <summary>The records that the job saw listed, and did not read.</summary>
    public IEnumerable<Item> UnreadRecords
    {
        get
        {
            using var file = File.Exists(recordsPath) ? RecordFile.OpenToRead(recordsPath) : null;
            foreach (var (_, record) in file?.ReadAll().Where(each => each.Record.IsUnread) ?? [])
                yield return record.Item.ToItem();
        }
    }

    public IEnumerable<Item> Removed =>
        summary.Removed == 0 ? [] : All.Where(entry => entry[RecordComparer.ChangeField] is "removed");

    /// <inheritdoc cref="JobStore.ReadItems"/>
    public List<StoredItem> Read(long afterId, long lastId)
    {
        var batch = new List<StoredItem>();
        if (afterId >= lastId)
            return batch;

        using var file = RecordFile.OpenToRead(path);
        long id;
        lock (_starts)
            (id, file.Position) = _starts.Last(start => start.Key <= afterId);

        for (var bytes = 0; id < lastId && bytes < BatchBytes && batch.Count < BatchCount;)
        {
            var item = file.Read().Item;
            if (++id <= afterId)
                continue;

            batch.Add(item with { Id = id });
            bytes += item.Json.Length;
        }

        lock (_starts)
            _starts[id] = file.Position;

        return batch;
    }
}
