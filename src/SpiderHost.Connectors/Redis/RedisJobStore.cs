using System.Diagnostics;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// A job that any number of workers share through Redis. Each call to it also brings the news of the others.
/// </summary>
internal sealed class RedisJobStore : JobStore
{
    private const int MaxCachedKeys = 2_000_000;
    private const int NewsPerCall = 1000;

    private static readonly TimeSpan NewsEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan FillRatesEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromMilliseconds(20);

    private readonly Lock _lock = new();
    private readonly RedisJob _job;
    private readonly RedisFleet _fleet;
    private readonly LeasedRequests _inHand;
    private readonly SeenSet _marks = new();
    private readonly List<Change> _changes = [];

    // Most links lead to pages that were seen lately, and need not be sent to Redis to hear so.
    private (SeenSet Keys, int Count, long Outage) _cache = (new(), 0, 0);
    private (long Changes, long Marks, long Stats, long FillRates, long Nothing) _last;
    private long _commits;
    private long _waiting;
    private long _unfinished;
    private bool _isCommitting;
    private string? _scratch;

    public RedisJobStore(string location, JobRecord proposed, ConnectionContext context)
        : base(context.Secrets)
    {
        _job = new RedisJob(location, proposed, context);
        _inHand = new LeasedRequests(context.Settings);
        _fleet = new RedisFleet(_job, context, _inHand, KeepUp);
        State.Share();
        Commit([]);
    }

    public override string Location => _job.Location;

    public override string ScratchFolder => _scratch ??= Directory.CreateTempSubdirectory("spiderhost-").FullName;

    public override IFleet Fleet => _fleet;

    public override long Waiting => _waiting + _inHand.Waiting;

    public override long Unfinished => _unfinished;

    public override bool HasSeen(ulong hash) =>
        _marks.Contains(hash) || (_cache.Outage == _job.Server.LastOutage && _cache.Keys.Contains(hash));

    public override QueuedRequest? Take(Func<string, bool> hasRoom)
    {
        lock (_lock)
        {
            if (_inHand.Take(hasRoom) is { } ready)
                return ready;
            if (
                !_inHand.HasRoom
                || Stopwatch.GetElapsedTime(_last.Nothing) < LookAgainAfter
                || (_waiting == 0 && !_inHand.IsTimeToReclaim)
            )
                return null;
            var taken = Exchange("take", _inHand.Wishes(_job.Server.LastOutage), wantsStats: false);
            for (var index = 0; index < taken.Length; index++)
                _inHand.Add(taken[index]);
            _last.Nothing = taken.Length == 0 ? Stopwatch.GetTimestamp() : 0;
            return _inHand.Take(hasRoom);
        }
    }

    public override void Commit(IReadOnlyList<PageResult> results) => Commit(results, isRoutine: results.Count > 0);

    public override long RequeueFailures(FailureKind? kind = null, IReadOnlyList<long>? pages = null)
    {
        var count = (
            pages
            ?? _job.ReadFailures().Where(each => kind is null || each.Failure.Kind == kind).Select(each => each.Page)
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

    public override List<StoredItem> ReadItems(long afterId, long lastId) => _job.ReadItems(afterId, lastId);

    public override byte[]? FindKeptResponse(QueuedRequest page) =>
        _inHand.LeaseOf(page) is { HasKeptResponse: true }
            ? (byte[]?)_job.Server.Call(redis => redis.HashGet(_job.Key("kept"), RedisJob.PageId(page.Id)))
            : null;

    public override List<byte[]> DetailKeys() =>
        [.. _job.Server.Call(redis => redis.ListRange(_job.Key("details"))).Select(key => (byte[])key!)];

    // The summary of a run that has lost Redis must still be shown.
    public override List<FailureGroup> FailureGroups() =>
        [
            .. (_job.Server.IsLost ? [] : _job.ReadFailures())
                .GroupBy(
                    each => (each.Failure.Kind, each.Failure.Cause),
                    each => each.Failure,
                    (key, all) =>
                        new FailureGroup(
                            key.Kind,
                            key.Cause,
                            all.Count(),
                            all.Count(each => !each.IsTaken),
                            all.First().Url
                        )
                )
                .OrderByDescending(group => group.Count)
                .ThenBy(group => group.Cause, StringComparer.Ordinal),
        ];

    // How soon a write is on disk is the server's own setting.
    public override long Sync() => ItemCount;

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

    // A worker ends when nothing is unfinished, so it never goes by an old count of that.
    private void KeepUp()
    {
        if (_unfinished == 0 || Stopwatch.GetElapsedTime(_last.Stats) > NewsEvery)
            Commit([], isRoutine: true);
    }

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
                arguments.Add(result, _inHand.LeaseOf(result.Page), ChangesOf(result.StateWrites))
            );
            _changes.Clear();

            State.Settle(outside.Concat(results.SelectMany(result => result.StateWrites)));
            var outcomes = Exchange(
                "commit",
                arguments.Values,
                wantsStats: !isRoutine || Stopwatch.GetElapsedTime(_last.Stats) > NewsEvery
            );
            foreach (var (index, result) in results.Index())
                NoteOutcome(result, (string?)outcomes[index]);
        }
    }

    private List<Change> ChangesOf(List<Hosting.StateWrite> writes) =>
        writes.FindAll(IsCurrent).ConvertAll(write => CommitArguments.ChangeOf(write, Secrets));

    private byte[] FillRatesIfDue(bool isRoutine)
    {
        if (FillRates.FirstUrl is null || (isRoutine && Stopwatch.GetElapsedTime(_last.FillRates) < FillRatesEvery))
            return [];
        _last.FillRates = Stopwatch.GetTimestamp();
        return Secrets.Hide(PlainJson.ToBytes(FillRates.ToItem()));
    }

    private void NoteOutcome(PageResult result, string? queued)
    {
        if (result is { IsLastPiece: true, Page: { } page })
            _inHand.Remove(page);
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
        _last.Nothing = queued.Contains('1') ? 0 : _last.Nothing;
    }

    /// <summary>Runs a script that ends in news, takes all of that in, and gives the script's own answer.</summary>
    private RedisResult Exchange(string script, IEnumerable<RedisValue> arguments, bool wantsStats)
    {
        var reply = _job.Run(script, [.. arguments, _last.Changes, _last.Marks, wantsStats]);
        _last.Stats = wantsStats ? Stopwatch.GetTimestamp() : _last.Stats;
        for (var news = reply[0]; TakeIn(news);)
            news = _job.Run("news", _last.Changes, _last.Marks, false);
        return reply[1];
    }

    /// <summary>True if there may be more.</summary>
    private bool TakeIn(RedisResult news)
    {
        var (counts, changes, marks, stats) = (
            (RedisValue[])news[0]!,
            (RedisResult[])news[1]!,
            (byte[][])news[2]!,
            (RedisValue[])news[3]!
        );
        (_waiting, _unfinished, ItemCount) = ((long)counts[0], (long)counts[1], (long)counts[2]);
        foreach (var change in changes)
        {
            var (name, json) = ((string)change[2]!, (byte[]?)change[3]);
            _last.Changes = (long)change[0];
            if ((string?)change[1] == "state")
                State.Adopt(name, json is null ? null : PlainJson.Parse(Secrets.Unseal(json)));
            else
                _fleet.Announce(name, json is null ? null : Unseal(json));
        }
        foreach (var mark in marks)
            _marks.Add(BitConverter.ToUInt64(mark));
        foreach (var statistic in stats.Chunk(2))
            Stats.Adopt(statistic[0]!, PlainJson.Parse((byte[])statistic[1]!));
        _last.Marks += marks.Length;
        return changes.Length == NewsPerCall || marks.Length == NewsPerCall;
    }
}
