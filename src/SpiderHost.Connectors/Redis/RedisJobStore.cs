using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// A job that any number of workers share through Redis. Each call also fetches the others' changes.
/// </summary>
internal sealed class RedisJobStore : JobStore
{
    private const int MaxCachedKeys = 2_000_000;
    private const int MaxUpdatesPerCall = 1000;

    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FillRatesInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan EmptyQueueDelay = TimeSpan.FromMilliseconds(20);

    private readonly Lock _lock = new();
    private readonly TimeProvider _clock;
    private readonly RedisJob _job;
    private readonly RedisFleet _fleet;
    private readonly LeasedRequests _leased;
    private readonly SeenSet _sharedHashes = new();
    private readonly List<Change> _changes = [];

    // Most links lead to pages that were seen lately. Caching their keys saves sending them to Redis.
    private (SeenSet Keys, int Count, long Outage) _cache = (new(), 0, 0);
    private (long Changes, long Marks, long Stats, long FillRates, long EmptyTake) _last;
    private long _commits;
    private long _waiting;
    private long _unfinished;
    private bool _isCommitting;
    private string? _scratch;

    public RedisJobStore(string location, JobRecord proposed, ConnectionContext context)
        : base(context.Secrets)
    {
        _job = new RedisJob(location, proposed, context);
        _leased = new LeasedRequests(context.Settings, context.Clock);
        _clock = context.Clock;
        _fleet = new RedisFleet(_job, context, _leased);
        State.TrackUncommittedWrites();
        Commit([]);
    }

    public override string Location => _job.Location;

    public override string ScratchFolder => _scratch ??= Directory.CreateTempSubdirectory("spiderhost-").FullName;

    public override IFleet Fleet => _fleet;

    public override long Waiting => _waiting + _leased.Waiting;

    public override long Unfinished => _unfinished;

    public override bool HasSeen(ulong hash) =>
        _sharedHashes.Contains(hash) || (_cache.Outage == _job.Server.LastOutage && _cache.Keys.Contains(hash));

    public override QueuedRequest? Take(Func<string, bool> hasRoom)
    {
        lock (_lock)
        {
            if (_leased.Take(hasRoom) is { } ready)
                return ready;
            if (
                !_leased.HasRoom
                || _clock.GetElapsedTime(_last.EmptyTake) < EmptyQueueDelay
                || (_waiting == 0 && !_leased.IsTimeToReclaim)
            )
                return null;
            var taken = Exchange("take", _leased.TakeArguments(_job.Server.LastOutage), wantsStats: false);
            for (var index = 0; index < taken.Length; index++)
                _leased.Add(taken[index]);
            _last.EmptyTake = taken.Length == 0 ? _clock.GetTimestamp() : 0;
            return _leased.Take(hasRoom);
        }
    }

    public override void Commit(IReadOnlyList<PageResult> results)
    {
        foreach (var batch in CommitArguments.Batches(results))
            Commit(batch, isRoutine: results.Count > 0);
    }

    public override long RequeueFailures(FailureKind? kind = null, IReadOnlyList<long>? pages = null)
    {
        var count = (
            pages
            ?? _job.ReadFailures()
                .Where(each => kind is null || each.Failure.Kind == kind)
                .Select(each => each.Page)
                .Distinct()
        )
            .Chunk(1000)
            .Sum(some => (long)_job.Run("requeue", [some.Length, .. some.Select(RedisJob.PageId)]));
        Commit([]);
        return count;
    }

    public override void ReleaseHeldItems(bool isEnd)
    {
        _job.Run("release");
        Commit([]);
    }

    public override List<StoredItem> ReadItems(long afterId, long lastId) => _job.Items.Read(afterId, lastId);

    public override byte[]? FindKeptResponse(QueuedRequest page) =>
        _leased.LeaseOf(page) is { HasKeptResponse: true }
            ? (byte[]?)_job.Server.Call(redis => redis.HashGet(_job.Key("kept"), RedisJob.PageId(page.Id)))
            : null;

    public override IEnumerable<PageVisit> ReadVisits() =>
        _job
            .Server.Call(redis => redis.ListRange(_job.Key("details")))
            .Select(entry => (byte[])entry!)
            .SelectMany(entry =>
                entry.Length == sizeof(ulong)
                    ? [PageVisit.FromVersion1(BitConverter.ToUInt64(entry))]
                    : PageVisit.Decode(entry)
            );

    public override List<FailureGroup> FailureGroups()
    {
        var groups = Failures().GroupBy(failure => (failure.Kind, failure.Cause), (_, all) => ToGroup([.. all]));
        return [.. groups.OrderByDescending(group => group.Count).ThenBy(group => group.Cause, StringComparer.Ordinal)];
    }

    public override List<LostListing> LostListings() =>
        [.. Failures().Where(failure => !failure.IsHandled).Select(failure => failure.Listing).OfType<LostListing>()];

    // How soon a write is on disk is the server's own setting.
    public override long Sync() => LastItemId;

    public override void Discard()
    {
        _fleet.Dispose();
        if (_job.LivingWorkers() == 0 && _job.Count("lastPage") == 0)
            _job.Delete();
    }

    public override void Dispose()
    {
        _fleet.Dispose();
        _job.Dispose();
        if (Directory.Exists(_scratch))
            Directory.Delete(_scratch, recursive: true);
    }

    protected override byte[]? ReadRecord(string key) => _job.ReadRecord(key);

    protected override List<byte[]> ReadRecords(string keyPrefix) =>
        [.. _job.ReadHash("records", $"{keyPrefix}*").Select(entry => (byte[])entry.Value!)];

    protected override void WriteRecord(string key, byte[]? json, bool isShared)
    {
        if (!isShared)
        {
            _job.Server.Call(redis => redis.HashSet(_job.Key("records"), key, json));
            return;
        }
        lock (_lock)
        {
            _changes.Add(Change.Of("records", key, json));
            if (!_isCommitting)
                Commit([]);
        }
    }

    // A worker ends when nothing is unfinished, so that count must be fresh.
    public override void Refresh()
    {
        if (_unfinished == 0 || _clock.GetElapsedTime(_last.Stats) > RefreshInterval)
            Commit([], isRoutine: true);
    }

    private static FailureGroup ToGroup(List<StoredFailure> all) =>
        new(all[0].Kind, all[0].Cause, all.Count, all.Count(each => !each.IsHandled), all[0].Url)
        {
            FirstReply = all[0].Reply,
        };

    // The summary of a run that has lost Redis must still be shown.
    private IEnumerable<StoredFailure> Failures() =>
        _job.Server.IsLost ? [] : _job.ReadFailures().Select(each => each.Failure).Where(each => !each.IsSuspicion);

    private void Commit(IReadOnlyList<PageResult> results, bool isRoutine)
    {
        lock (_lock)
        {
            _isCommitting = true;
            OnCommitting();
            _isCommitting = false;
            var outside = State.TakeWritesOutsidePages();
            var arguments = new CommitArguments(Secrets);
            arguments.Add(++_commits, MaxKeptBytes);
            arguments.Add(Stats.TakeChanges());
            arguments.Add(FillRatesIfDue(isRoutine));
            arguments.Add([.. _changes, .. ChangesOf(outside)]);
            arguments.AddList(results, result =>
                arguments.Add(result, _leased.LeaseOf(result.Page), ChangesOf(result.StateWrites))
            );
            _changes.Clear();

            State.MarkCommitted(outside.Concat(results.SelectMany(result => result.StateWrites)));
            var outcomes = Exchange(
                "commit",
                arguments.Values,
                wantsStats: !isRoutine || _clock.GetElapsedTime(_last.Stats) > RefreshInterval
            );
            foreach (var (index, result) in results.Index())
                ApplyOutcome(result, (string?)outcomes[index]);
        }
    }

    private List<Change> ChangesOf(List<Hosting.StateWrite> writes) =>
        writes.FindAll(IsCurrent).ConvertAll(write => CommitArguments.ChangeOf(write, Secrets));

    private byte[] FillRatesIfDue(bool isRoutine)
    {
        if (FillRates.FirstUrl is null || (isRoutine && _clock.GetElapsedTime(_last.FillRates) < FillRatesInterval))
            return [];
        _last.FillRates = _clock.GetTimestamp();
        return Secrets.Hide(PlainJson.ToBytes(FillRates.ToItem()));
    }

    private void ApplyOutcome(PageResult result, string? queued)
    {
        if (result is { IsLastPiece: true, Page: { } page })
            _leased.Remove(page);
        if (queued is null)
            return;
        if (_cache.Count > MaxCachedKeys || _cache.Outage != _job.Server.LastOutage)
            _cache = (new(), 0, _job.Server.LastOutage);
        foreach (var (index, request) in result.Requests.Index())
        {
            request.WasQueued = queued[index] == '1';
            _cache.Count += request.Key is { } key && _cache.Keys.Add(key) ? 1 : 0;
        }
        _cache.Count +=
            result.FinishedKey is { } finished && _cache.Keys.Add(RequestFingerprint.Finished(finished)) ? 1 : 0;
        _last.EmptyTake = queued.Contains('1') ? 0 : _last.EmptyTake;
    }

    /// <summary>
    /// Runs a script, applies the other workers' changes that come with it, and gives its own answer.
    /// </summary>
    private RedisResult Exchange(string script, IEnumerable<RedisValue> arguments, bool wantsStats)
    {
        var reply = _job.Run(script, [.. arguments, _last.Changes, _last.Marks, wantsStats]);
        _last.Stats = wantsStats ? _clock.GetTimestamp() : _last.Stats;
        for (var news = reply[0]; ApplyUpdates(news);)
            news = _job.Run("news", _last.Changes, _last.Marks, false);
        return reply[1];
    }

    /// <summary>True if there may be more.</summary>
    private bool ApplyUpdates(RedisResult news)
    {
        var (counts, changes, marks, stats) = (
            (RedisValue[])news[0]!,
            (RedisResult[])news[1]!,
            (byte[][])news[2]!,
            (RedisValue[])news[3]!
        );
        (_waiting, _unfinished, LastItemId) = ((long)counts[0], (long)counts[1], (long)counts[2]);
        ItemCount = LastItemId - (2 * (long)news[4]);
        foreach (var earlier in (RedisResult[])news[5]!)
            FillRates.Remove(new StoredItem((string?)earlier[0], (byte[])earlier[1]!).ToItem());
        foreach (var change in changes)
        {
            var (name, json) = ((string)change[2]!, (byte[]?)change[3]);
            _last.Changes = (long)change[0];
            if ((string?)change[1] == "state")
                State.MergeStored(name, json is null ? null : PlainJson.Parse(Secrets.Unseal(json)));
            else
                OnSharedRecordChanged(name, json is null ? null : Unseal(json));
        }
        foreach (var mark in marks)
            _sharedHashes.Add(BitConverter.ToUInt64(mark));
        foreach (var statistic in stats.Chunk(2))
            Stats.MergeStored(statistic[0]!, PlainJson.Parse((byte[])statistic[1]!));
        _last.Marks += marks.Length;
        return changes.Length == MaxUpdatesPerCall || marks.Length == MaxUpdatesPerCall;
    }
}
