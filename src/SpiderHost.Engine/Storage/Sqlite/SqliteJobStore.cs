using System.Runtime.InteropServices;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>A job's folder and the SQLite database in it. One process holds it at a time.</summary>
internal sealed partial class SqliteJobStore : JobStore
{
    public const string FileName = "job.db";

    private readonly Lock _lock = new();
    private readonly FileStream _folderLock;
    private readonly Database _database;
    private readonly RecordTable _records;
    private readonly Frontier _frontier;
    private readonly ItemTable _items;
    private readonly FailureTable _failures;
    private readonly StateTable _state;
    private readonly IncompleteTable _incomplete;
    private readonly LineTable _lines;
    private readonly SeenSet _seen = new();
    private CrashLog? _crashes;
    private long _commits;
    private long _syncedCommits;

    private SqliteJobStore(string folder, FileStream folderLock, Database database, Secrets secrets)
        : base(secrets)
    {
        (Location, _folderLock, _database) = (folder, folderLock, database);
        _records = new RecordTable(database);
        foreach (var (key, value) in Read(RecordTable.StatsKey) ?? [])
            Stats.Set(key, value);
        FillRates = FillRates.From(Read(RecordTable.FillRatesKey));
        _frontier = new Frontier(database, Read(Frontier.Key)?["lastId"] is decimal lastId ? (long)lastId : 0);
        _items = new ItemTable(database, FillRates);
        _failures = new FailureTable(database);
        _state = new StateTable(database, secrets);
        _incomplete = new IncompleteTable(database);
        _lines = new LineTable(database);
        foreach (var hashes in database.Query("SELECT hashes FROM seen", row => row.GetBytes(0)))
        {
            foreach (var hash in MemoryMarshal.Cast<byte, ulong>(hashes))
                _seen.Add(hash);
        }
        State.Load(_state.Read());
        ItemCount = _items.Count;
        LastItemId = _items.LastId;
    }

    public override string Location { get; }

    public override string ScratchFolder => Location;

    public override CrashLog Crashes => _crashes ??= new(Location, this);

    public override long Waiting => _frontier.Waiting;

    public override long Unfinished => _frontier.Unfinished;

    /// <summary>Takes only the job's own files, since --job may name a folder that holds others.</summary>
    public static void Delete(string folder)
    {
        if (!Directory.Exists(folder))
            return;
        foreach (
            var name in (string[])[FileName, $"{FileName}-wal", $"{FileName}-shm", CrashLog.FileName, JobLock.FileName]
        )
            File.Delete(Path.Combine(folder, name));
        if (!Directory.EnumerateFileSystemEntries(folder).Any())
            Directory.Delete(folder);
    }

    public static SqliteJobStore Open(string folder, Secrets secrets)
    {
        var folderLock = JobLock.Take(folder);
        try
        {
            folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
            return JobSchema.Format.Open(Path.Combine(folder, FileName), toWrite: true, database => new SqliteJobStore(
                folder,
                folderLock,
                database,
                secrets
            ));
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }
    }

    public override bool HasSeen(ulong hash) => _seen.Contains(hash);

    public override QueuedRequest? Take(Func<string, bool> hasRoom) => Locked(() => _frontier.Take(hasRoom));

    public override void Commit(IReadOnlyList<PageResult> results) =>
        Transact(() =>
        {
            var hashes = new List<ulong>();
            foreach (var result in results)
                Apply(result, hashes);
            SaveSeen(hashes);
            if (PageVisit.Encode(results.SelectMany(result => result.Visits)) is { Length: > 0 } visits)
                _database.Execute("INSERT INTO visits (visits) VALUES (?1)", visits);

            _lines.Save();
        });

    public override long RequeueFailures(FailureKind? kind = null, IReadOnlyList<long>? pages = null)
    {
        var count = 0L;
        Transact(() =>
        {
            foreach (var (request, failures) in _failures.Take(kind, pages))
            {
                _frontier.Add(request);
                Stats.Increment(StatKeys.Failures, -failures);
                count++;
            }

            Stats.Increment(StatKeys.RequestsDone, -count);
        });
        return count;
    }

    public override void ReleaseHeldItems(bool isEnd) => Transact(() => _items.ReleaseAll(onlyOfFailures: !isEnd));

    public override List<StoredItem> ReadItems(long afterId, long lastId) =>
        Locked(() => new ItemLog(_database).Read(afterId, lastId));

    public override byte[]? FindKeptResponse(QueuedRequest page) => Locked(() => _failures.FindKeptResponse(page.Id));

    public override IEnumerable<PageVisit> ReadVisits()
    {
        List<byte[]> Blocks(string query) => Locked(() => _database.Query(query, row => row.GetBytes(0)).ToList());
        return Blocks("SELECT hashes FROM details")
            .SelectMany(block => MemoryMarshal.Cast<byte, ulong>(block).ToArray())
            .Select(PageVisit.FromVersion1)
            .Concat(Blocks("SELECT visits FROM visits ORDER BY id").SelectMany(PageVisit.Decode));
    }

    public override List<FailureGroup> FailureGroups() => Locked(_failures.Groups);

    public override List<LostListing> LostListings() => Locked(_failures.LostListings);

    // A commit itself only reaches the operating system, which is enough for a killed process and many times faster.
    public override long Sync()
    {
        var (lastId, commits) = Locked(() => (LastItemId, _commits));
        if (commits == Volatile.Read(ref _syncedCommits))
            return lastId;
        using var log = File.OpenHandle(
            Path.Combine(Location, $"{FileName}-wal"),
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete
        );
        RandomAccess.FlushToDisk(log);
        Volatile.Write(ref _syncedCommits, commits);
        return lastId;
    }

    public override void Discard()
    {
        Dispose();
        Delete(Location);
    }

    public override void Dispose()
    {
        Interlocked.Exchange(ref _crashes, null)?.Dispose();
        lock (_lock)
            _database.Dispose();
        _folderLock.Dispose();
    }

    protected override byte[]? ReadRecord(string key) => Locked(() => _records.ReadJson(key));

    protected override List<byte[]> ReadRecords(string keyPrefix) => Locked(() => _records.ReadAll(keyPrefix));

    protected override void WriteRecord(string key, byte[]? json, bool isShared)
    {
        lock (_lock)
            _records.Write(key, json);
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
            var lastId = _frontier.LastId;
            _database.InTransaction(() =>
            {
                work();
                OnCommitting();
                Apply(State.TakeWritesOutsidePages());
                Stats.Set(StatKeys.Items, _items.Count);
                if (_frontier.LastId != lastId)
                    Write(Frontier.Key, new Item { ["lastId"] = _frontier.LastId });
                _records.Write(RecordTable.StatsKey, Secrets.Hide(PlainJson.ToBytes(Stats.Snapshot())));
                _records.Write(RecordTable.FillRatesKey, Secrets.Hide(PlainJson.ToBytes(FillRates.ToItem())));
            });
            ItemCount = _items.Count;
            LastItemId = _items.LastId;
            _commits++;
        }
    }

    private void Apply(PageResult result, List<ulong> hashes)
    {
        foreach (var request in result.Requests)
        {
            if (TakesOver(request, result, hashes))
                continue;

            var isNew = request.Key is not { } key || Remember(key, hashes);
            Stats.Increment(isNew ? StatKeys.Enqueued : StatKeys.Duplicates);
            request.WasQueued = isNew;
            if (!isNew)
                continue;

            _frontier.Add(request);
            if (request.Line is { } mark)
                _lines.Add(mark, result.Page!.Id, _frontier.LastId);
        }
        foreach (var hash in result.SharedHashes)
            Remember(hash, hashes);
        Apply(result.StateWrites);
        switch (result.Kind)
        {
            case ResultKind.Deferred:
                _frontier.Return(result.Page!);
                break;
            case ResultKind.LateFailure:
                AddFailures(result);
                break;
            default:
                _items.Add(result);
                if (result is { IsLastPiece: true, Page: not null })
                    Finish(result, hashes);
                break;
        }
    }

    private void Apply(List<StateWrite> writes)
    {
        foreach (var write in writes)
        {
            if (IsCurrent(write))
                _state.Apply(write);
        }
    }

    private void Finish(PageResult result, List<ulong> hashes)
    {
        if (result.FinishedKey is { } finished)
        {
            Remember(finished, hashes);
            Remember(RequestFingerprint.Finished(finished), hashes);
        }

        _frontier.Remove(result.Page!);
        _incomplete.Update(result);
        Stats.Increment(StatKeys.RequestsDone);
        AddFailures(result);
    }

    private void AddFailures(PageResult result)
    {
        _failures.Add(result);
        Stats.Increment(StatKeys.Failures, result.FailureCount);
    }

    private void SaveSeen(List<ulong> hashes)
    {
        if (hashes.Count > 0)
            _database.Execute(
                "INSERT INTO seen (hashes) VALUES (?1)",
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
