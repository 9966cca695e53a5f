using System.Runtime.InteropServices;
using SpiderHost.Engine.Outputs;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Jobs;

/// <summary>A job's folder and the SQLite database in it. One process holds it at a time; its methods are thread-safe.</summary>
internal sealed class JobStore : IRecords, IDisposable
{
    public const string FileName = "job.db";

    private readonly Lock _lock = new();
    private readonly FileStream _ownership;
    private readonly Database _database;
    private readonly Secrets _secrets;
    private readonly RecordTable _records;
    private readonly Frontier _frontier;
    private readonly ItemTable _items;
    private readonly FailureTable _failures;
    private readonly StateTable _state;
    private readonly SeenSet _seen = new();
    private long _syncedItems;

    private JobStore(string folder, FileStream ownership, Database database, Secrets secrets)
    {
        (Folder, _ownership, _database, _secrets) = (folder, ownership, database, secrets);
        _records = new RecordTable(database);
        foreach (var (key, value) in Read(RecordTable.StatsKey) ?? [])
            Stats.Set(key, value);
        FillRates = FillRates.From(Read(RecordTable.FillRatesKey));
        _frontier = new Frontier(database, (long)(Read(Frontier.Key)?["lastId"] as decimal? ?? 0));
        _items = new ItemTable(database);
        _failures = new FailureTable(database);
        _state = new StateTable(database, secrets);
        foreach (var hashes in database.Query("SELECT hashes FROM seen", row => (byte[])row[0]))
        {
            foreach (var hash in MemoryMarshal.Cast<byte, ulong>(hashes))
                _seen.Add(hash);
        }
        State.Load(_state.Read());
        ItemCount = _items.Count;
    }

    /// <summary>Raised within each transaction, for records that must be stored with it.</summary>
    public event Action? Committing;

    public string Folder { get; }

    public Stats Stats { get; } = new();

    public SpiderState State { get; } = new();

    public FillRates FillRates { get; }

    /// <summary>How many requests are queued and not taken.</summary>
    public long Waiting => _frontier.Waiting;

    /// <summary>How many requests are queued, taken or not.</summary>
    public long Unfinished => _frontier.Unfinished;

    /// <summary>How many items are committed.</summary>
    public long ItemCount { get; private set; }

    public static JobStore Open(string folder, Secrets secrets)
    {
        var ownership = JobLock.Take(folder);
        try
        {
            folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
            return JobSchema.Format.Open(Path.Combine(folder, FileName), toWrite: true, database => new JobStore(
                folder,
                ownership,
                database,
                secrets
            ));
        }
        catch
        {
            ownership.Dispose();
            throw;
        }
    }

    public bool HasSeen(ulong hash) => _seen.Contains(hash);

    public QueuedRequest? Take(Func<string, bool> hasRoom) => Locked(() => _frontier.Take(hasRoom));

    public void Commit(IReadOnlyList<PageResult> results) =>
        Transact(() =>
        {
            var hashes = new List<ulong>();
            foreach (var result in results)
                Apply(result, hashes);
            Append("seen", hashes);
            Append("details", [.. results.Select(result => result.DetailKey).OfType<ulong>()]);
        });

    /// <inheritdoc cref="FailureTable.Take"/>
    public long RequeueFailures(FailureKind? kind = null, IReadOnlyList<long>? pages = null)
    {
        var count = 0L;
        Transact(() =>
        {
            foreach (var request in _failures.Take(kind, pages))
            {
                _frontier.Add(request);
                count++;
            }
            Stats.Increment(StatKeys.Failures, -count);
            Stats.Increment(StatKeys.RequestsDone, -count);
        });
        return count;
    }

    /// <summary>Gives the outputs the items of pages that threw or were cut short.</summary>
    public void ReleaseHeldItems() => Transact(_items.ReleaseAll);

    public List<StoredItem> ReadItems(long afterId, long lastId) => Locked(() => _items.Read(afterId, lastId));

    public byte[]? FindKeptResponse(long page) => Locked(() => _failures.FindKeptResponse(page));

    public List<byte[]> DetailKeys() =>
        Locked(() => _database.Query("SELECT hashes FROM details", row => (byte[])row[0]).ToList());

    public List<FailureGroup> FailureGroups() => Locked(_failures.Groups);

    /// <inheritdoc cref="RecordTable"/>
    public Item? Read(string key) => Locked(() => _records.Read(key));

    public void Write(string key, Item value)
    {
        lock (_lock)
            _records.Write(key, PlainJson.ToBytes(value));
    }

    /// <summary>For a record that may hold a secret's value, which is stored as its name.</summary>
    public void WriteSealed(string key, Item value)
    {
        lock (_lock)
            _records.Write(key, _secrets.Seal(PlainJson.ToBytes(value)));
    }

    public Item? ReadSealed(string key) => ReadAllSealed(key).FirstOrDefault();

    public List<Item> ReadAllSealed(string keyPrefix) =>
        Locked(() => _records.ReadAll(keyPrefix)).ConvertAll(json => (Item)PlainJson.Parse(_secrets.Unseal(json))!);

    /// <summary>
    /// Makes the items so far survive a power cut, and gives the last one's id. A commit itself only reaches the operating
    /// system, which is enough for a killed process and many times faster.
    /// </summary>
    public long SyncItems()
    {
        var count = ItemCount;
        if (count == Volatile.Read(ref _syncedItems))
            return count;
        using var log = File.OpenHandle(
            Path.Combine(Folder, $"{FileName}-wal"),
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete
        );
        RandomAccess.FlushToDisk(log);
        Volatile.Write(ref _syncedItems, count);
        return count;
    }

    /// <summary>Closes the job and deletes it.</summary>
    public void Discard()
    {
        Dispose();
        if (!Directory.Exists(Folder))
            return;
        File.Delete(Path.Combine(Folder, FileName));
        File.Delete(Path.Combine(Folder, JobLock.FileName));
        if (!Directory.EnumerateFileSystemEntries(Folder).Any())
            Directory.Delete(Folder);
    }

    public void Dispose()
    {
        lock (_lock)
            _database.Dispose();
        _ownership.Dispose();
    }

    private T Locked<T>(Func<T> work)
    {
        lock (_lock)
            return work();
    }

    private void Transact(Action work)
    {
        lock (_lock)
        {
            _database.InTransaction(() =>
            {
                work();
                Committing?.Invoke();
                State.TakeWritesOutsidePages().ForEach(_state.Apply);
                Stats.Set(StatKeys.Items, _items.Count);
                Write(Frontier.Key, new Item { ["lastId"] = _frontier.LastId });
                _records.Write(RecordTable.StatsKey, _secrets.Hide(PlainJson.ToBytes(Stats.Snapshot())));
                _records.Write(RecordTable.FillRatesKey, _secrets.Hide(PlainJson.ToBytes(FillRates.ToItem())));
            });
            ItemCount = _items.Count;
        }
    }

    private void Apply(PageResult result, List<ulong> hashes)
    {
        foreach (var request in result.Requests)
        {
            var isNew = request.Key is not { } key || Remember(key, hashes);
            Stats.Increment(isNew ? "scheduler/enqueued" : StatKeys.Duplicates);
            request.WasQueued = isNew;
            if (isNew)
                _frontier.Add(request);
        }
        result.Marks.ForEach(mark => Remember(mark, hashes));
        result.StateWrites.ForEach(_state.Apply);
        _items.Add(result);
        if (result is not { IsLastPiece: true, Page: { } page })
            return;

        _frontier.Remove(page);
        _failures.Add(result);
        Stats.Increment(StatKeys.RequestsDone);
        Stats.Increment(StatKeys.Failures, result.Failure is null ? 0 : 1);
    }

    private void Append(string table, List<ulong> hashes)
    {
        if (hashes.Count > 0)
            _database.Execute(
                $"INSERT INTO {table} (hashes) VALUES (?1)",
                MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(hashes)).ToArray()
            );
    }

    private bool Remember(ulong hash, List<ulong> hashes)
    {
        var isNew = _seen.Add(hash);
        if (isNew)
            hashes.Add(hash);
        return isNew;
    }
}
