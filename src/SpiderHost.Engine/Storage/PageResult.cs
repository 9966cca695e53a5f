using SpiderHost.Hosting;

namespace SpiderHost.Engine.Storage;

/// <summary>All that one page did, or one piece of it. The store takes it whole or not at all.</summary>
/// <param name="page">The request that was run; null for a batch of start requests.</param>
internal sealed class PageResult(QueuedRequest? page)
{
    public QueuedRequest? Page => page;

    public List<NewRequest> Requests { get; } = [];

    public List<StoredItem> Items { get; } = [];

    /// <summary>
    /// The key of the page that a GET ended on. Of several requests that end on one page, only the first counts.
    /// </summary>
    public ulong? FinishedKey { get; set; }

    /// <summary>The same key, which the page has claimed until its commit, even if it then failed.</summary>
    public ulong? ClaimedKey { get; set; }

    /// <summary>Hashes that every process of the job must know, such as that of a start host.</summary>
    public List<ulong> SharedHashes { get; } = [];

    public List<StateWrite> StateWrites { get; set; } = [];

    /// <summary>
    /// False for the later pieces of a page. The first replaces what an earlier run of the page left.
    /// </summary>
    public bool IsFirstPiece { get; set; } = true;

    /// <summary>False for a piece that more will follow, whose items stay hidden from the outputs.</summary>
    public bool IsLastPiece { get; set; }

    public StoredFailure? Failure { get; set; }

    /// <summary>The response of a page that the script failed on, so that it can run again with no download.</summary>
    public byte[]? KeptResponse { get; set; }

    /// <summary>Set if this is a detail page that gave its item, which later jobs may skip.</summary>
    public ulong? DetailKey { get; set; }

    /// <summary>Which version of the code ran the page.</summary>
    public int Generation { get; set; }
}

/// <summary>
/// A request to queue. Within a host, the lowest rank goes first. One with no key skips the duplicate filter.
/// </summary>
internal sealed record NewRequest(ulong? Key, string Host, long Rank, byte[] Data)
{
    /// <summary>Set by the commit: false if the request turned out to be a duplicate.</summary>
    public bool WasQueued { get; set; }
}

internal sealed record QueuedRequest(long Id, string Host, long Rank, byte[] Data)
{
    /// <summary>So many processes have died while running this request that it must not be run again.</summary>
    public bool CrashesProcess { get; init; }
}

internal sealed record StoredItem(string? Type, byte[] Json)
{
    /// <summary>The item's place in the job, from 1.</summary>
    public long Id { get; init; }

    public Item ToItem()
    {
        var item = (Item)Items.PlainJson.Parse(Json)!;
        item.TypeName = Type;
        return item;
    }
}

/// <summary>
/// A failed request. Like failures have the same cause. It is handled if the spider has an error callback for it.
/// </summary>
internal sealed record StoredFailure(
    FailureKind Kind,
    string Cause,
    string Message,
    string Url,
    string? Referrer,
    bool IsHandled
);

internal sealed record FailureGroup(FailureKind Kind, string Cause, long Count, long Unhandled, string FirstUrl);
