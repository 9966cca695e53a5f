using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Jobs;

/// <summary>A job's folder and the SQLite database in it. One process holds it at a time; its methods are thread-safe.</summary>
internal sealed class JobStore : IDisposable
{
    public const string FileName = "job.db";

    private const string LockName = "job.lock";

    private readonly Lock _lock = new();
    private readonly FileStream _ownership;
    private readonly Database _database;
    private readonly Frontier _frontier;
    private readonly ItemTable _items;
    private readonly StateTable _state;
    private readonly SeenSet _seen = new();

    private JobStore(string folder, FileStream ownership, Database database)
    {
        Folder = folder;
        _ownership = ownership;
        _database = database;
        _frontier = new Frontier(database);
        _items = new ItemTable(database);
        _state = new StateTable(database);
        foreach (var hashes in database.Query("SELECT hashes FROM seen", row => (byte[])row[0]))
        {
            foreach (var hash in MemoryMarshal.Cast<byte, ulong>(hashes))
                _seen.Add(hash);
        }
        foreach (var (key, value) in Read("stats") ?? [])
            Stats.Set(key, value);
        State.Load(_state.Read());
        ItemCount = _items.Count;
    }

    public string Folder { get; }

    public Stats Stats { get; } = new();

    public SpiderState State { get; } = new();

    /// <summary>How many requests are queued and not taken.</summary>
    public long Waiting => _frontier.Waiting;

    /// <summary>How many requests are queued, taken or not.</summary>
    public long Unfinished => _frontier.Unfinished;

    /// <summary>How many items are committed.</summary>
    public long ItemCount { get; private set; }

    public static JobStore Open(string folder)
    {
        var ownership = TakeOwnership(folder);
        var path = Path.GetFullPath(Path.Combine(folder, FileName));
        Database? database = null;
        try
        {
            return new JobStore(Path.GetDirectoryName(path)!, ownership, database = JobSchema.Open(path));
        }
        catch (Exception error)
        {
            database?.Dispose();
            ownership.Dispose();
            if (error is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB or SQLitePCL.raw.SQLITE_ERROR })
                throw JobSchema.Damaged(path, error.Message);
            if (error is SqliteException)
                throw new UsageException($"The job store {path} cannot be opened: {error.Message}");
            throw;
        }
    }

    public bool HasSeen(ulong hash) => _seen.Contains(hash);

    public QueuedRequest? Take(Func<string, bool> hasRoom)
    {
        lock (_lock)
            return _frontier.Take(hasRoom);
    }

    public void Commit(IReadOnlyList<PageResult> results) => Transact(() =>
    {
        var hashes = new List<ulong>();
        foreach (var result in results)
            Apply(result, hashes);
        if (hashes.Count > 0)
            _database.Execute("INSERT INTO seen (hashes) VALUES (?1)", MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(hashes)).ToArray());
    });

    /// <summary>Gives the outputs the items of pages that threw or were cut short.</summary>
    public void ReleaseHeldItems() => Transact(_items.ReleaseAll);

    public List<StoredItem> ReadItems(long afterId, long lastId)
    {
        lock (_lock)
            return _items.Read(afterId, lastId);
    }

    public List<FailureGroup> FailureGroups()
    {
        lock (_lock)
        {
            return [.. _database.Query(
                "SELECT kind, cause, count(*), sum(NOT taken), url, min(page) FROM failures GROUP BY kind, cause ORDER BY count(*) DESC, cause",
                row => new FailureGroup(Enum.Parse<FailureKind>(row.GetString(0)), row.GetString(1), row.GetInt64(2), row.GetInt64(3), row.GetString(4)))];
        }
    }

    /// <summary>A record about the job itself, such as its arguments or an output's position.</summary>
    public Item? Read(string key)
    {
        lock (_lock)
            return _database.Scalar<byte[]>("SELECT value FROM job WHERE key = ?1", key) is { } json ? (Item?)PlainJson.Parse(json) : null;
    }

    public void Write(string key, Item value)
    {
        lock (_lock)
            _database.Execute("REPLACE INTO job VALUES (?1, ?2)", key, PlainJson.ToBytes(value));
    }

    /// <summary>
    /// Makes every commit so far survive a power cut. A commit itself only reaches the operating system, which is enough
    /// for a killed process and many times faster.
    /// </summary>
    public void Sync()
    {
        using var log = File.OpenHandle(Path.Combine(Folder, $"{FileName}-wal"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        RandomAccess.FlushToDisk(log);
    }

    /// <summary>Closes and deletes a job that never started.</summary>
    public void Discard()
    {
        Dispose();
        File.Delete(Path.Combine(Folder, FileName));
        File.Delete(Path.Combine(Folder, LockName));
        if (!Directory.EnumerateFileSystemEntries(Folder).Any())
            Directory.Delete(Folder);
    }

    public void Dispose()
    {
        lock (_lock)
            _database.Dispose();
        _ownership.Dispose();
    }

    // The operating system lets go of the lock however the process ends.
    private static FileStream TakeOwnership(string folder)
    {
        var path = Path.Combine(folder, LockName);
        try
        {
            PrivateFolder.Create(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UsageException(error is IOException && File.Exists(path)
                ? $"The job {folder} is open in another process. Wait for that one to end, or choose another folder with --job."
                : $"The job folder {folder} cannot be made: {error.Message} Choose another with --job.");
        }
    }

    private void Transact(Action work)
    {
        lock (_lock)
        {
            _database.InTransaction(() =>
            {
                work();
                foreach (var write in State.TakeWritesOutsidePages())
                    _state.Apply(write);
                Stats.Set(StatKeys.Items, _items.Count);
                Write("stats", Stats.Snapshot());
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
            if (isNew)
                _frontier.Add(request);
        }
        result.Marks.ForEach(mark => Remember(mark, hashes));
        result.StateWrites.ForEach(_state.Apply);
        _items.Add(result);
        if (result is not { IsLastPiece: true, Page: { } page })
            return;

        _frontier.Remove(page);
        Stats.Increment(StatKeys.RequestsDone);
        if (result.Failure is { } failure)
        {
            _database.Execute(
                "REPLACE INTO failures VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)",
                page.Id, failure.Kind.ToString(), failure.Cause, failure.Message, failure.Url, failure.Referrer, failure.IsTaken, page.Host, page.Rank, page.Data);
        }
    }

    private bool Remember(ulong hash, List<ulong> hashes)
    {
        var isNew = _seen.Add(hash);
        if (isNew)
            hashes.Add(hash);
        return isNew;
    }
}
