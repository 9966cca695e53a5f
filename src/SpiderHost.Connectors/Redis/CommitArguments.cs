using System.Globalization;
using System.Text;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// Lays a commit out in the order in which commit.lua reads it. A list is its length and then its entries.
/// </summary>
internal sealed class CommitArguments(Secrets secrets)
{
    public List<RedisValue> Values { get; } = [];

    /// <summary>A hash as it is stored: its eight bytes, lowest first.</summary>
    public static byte[] Bytes(ulong hash) => BitConverter.GetBytes(hash);

    /// <summary>Splits results into commits of a limited size, at least one. Redis serves nobody during each.</summary>
    public static IEnumerable<List<PageResult>> Batches(IReadOnlyList<PageResult> results)
    {
        var (batch, bytes) = (new List<PageResult>(), 0L);
        foreach (var result in results)
        {
            if (bytes >= RedisJob.BatchBytes)
            {
                yield return batch;
                (batch, bytes) = ([], 0);
            }

            batch.Add(result);
            bytes +=
                result.Items.Sum(item => (long)item.Json.Length)
                + result.Requests.Sum(request => (long)request.Data.Length)
                + (result.KeptResponse?.Length ?? 0);
        }

        yield return batch;
    }

    public static Change ChangeOf(StateWrite write, Secrets secrets)
    {
        if (write.By is { } by)
            return new("state", write.Key, "add", by);
        return Change.Of("state", write.Key, write.Value is null ? null : secrets.Seal(PlainJson.ToBytes(write.Value)));
    }

    public void Add(params ReadOnlySpan<RedisValue> values) => Values.AddRange(values);

    public void AddList<T>(IReadOnlyCollection<T> entries, Action<T> add)
    {
        Add(entries.Count);
        foreach (var entry in entries)
            add(entry);
    }

    public void Add(StatChanges stats)
    {
        AddList(stats.Set, each => Add(secrets.Hide(each.Key), secrets.Hide(PlainJson.ToBytes(each.Value))));
        AddList(stats.Raised, each => Add(secrets.Hide(each.Key), each.Value));
        AddList(stats.Added, each => Add(secrets.Hide(each.Key), each.Value));
    }

    public void Add(List<Change> changes) =>
        AddList(changes, change => Add(change.Hash, change.Name, change.How, change.Value));

    public void Add(PageResult result, Lease? lease, List<Change> state)
    {
        Add(
            result.Page is { } page ? RedisJob.PageId(page.Id) : "",
            lease?.Entry ?? "",
            lease?.Deaths ?? 0,
            result.IsFirstPiece,
            result.IsLastPiece
        );
        AddList<ulong>(result.FinishedKey is { } key ? [key, RequestFingerprint.Finished(key)] : [], hash =>
            Add(Bytes(hash))
        );
        AddList(result.Requests, request =>
            Add(OrNothing(request.Key), request.Host, request.Rank.ToString(CultureInfo.InvariantCulture), request.Data)
        );
        AddList(result.SharedHashes, mark => Add(Bytes(mark)));
        Add(state);
        AddList(result.Items, item => Add(item.Type ?? "", item.Json));
        Add($"{result.Kind}", FailureCodec.Encode(result), result.Failure?.Kind == FailureKind.Script);
        Add(result.MayRunAgain, result.KeepsEarlierItems, result.KeptResponse ?? [], PageVisit.Encode(result.Visits));
        Add(result.Kind == ResultKind.LateFailure ? Stored(result.Page!) : []);
    }

    private static byte[] Stored(QueuedRequest page) =>
        [.. Encoding.UTF8.GetBytes(FormattableString.Invariant($"{page.Host} {page.Rank} ")), .. page.Data];

    private static byte[] OrNothing(ulong? hash) => hash is { } value ? Bytes(value) : [];
}

/// <summary>A write to State or to a shared record, which every worker hears of.</summary>
internal sealed record Change(string Hash, string Name, string How, RedisValue Value)
{
    public static Change Of(string hash, string name, byte[]? json) =>
        new(hash, name, json is null ? "delete" : "set", json ?? []);
}
