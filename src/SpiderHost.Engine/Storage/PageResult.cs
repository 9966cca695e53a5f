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

    /// <summary>Why the page itself failed.</summary>
    public StoredFailure? Failure { get; set; }

    /// <summary>Other reasons to run the page again: files that were not downloaded, or a suspicion.</summary>
    public IReadOnlyList<StoredFailure> OtherFailures { get; set; } = [];

    public IReadOnlyList<StoredFailure> AllFailures => Failure is null ? OtherFailures : [Failure, .. OtherFailures];

    /// <summary>How many of <see cref="AllFailures"/> count as failures.</summary>
    public int FailureCount => AllFailures is { Count: > 0 } all ? all.Count(failure => !failure.IsSuspicion) : 0;

    /// <summary>The page may be run again, so the store must know which items are its own.</summary>
    public bool MayRunAgain { get; set; }

    /// <summary>The page was not read, so the items of an earlier reading are better than these.</summary>
    public bool KeepsEarlierItems { get; set; }

    /// <summary>An earlier run of the page got through its callback.</summary>
    public bool IsRereading { get; set; }

    /// <summary>Set if a query found nothing on the page.</summary>
    public PageGaps? Gaps { get; set; }

    public ResultKind Kind { get; init; }

    /// <summary>The response of a page that the script failed on, so that it can run again with no download.</summary>
    public byte[]? KeptResponse { get; set; }

    /// <summary>What later jobs need to know of the page, and of the detail pages that it skipped.</summary>
    public List<PageVisit> Visits => field ??= [];

    /// <summary>Which version of the code ran the page.</summary>
    public int Generation { get; set; }
}

internal enum ResultKind
{
    /// <summary>The page was run.</summary>
    Done,

    /// <summary>The page goes back into the queue as it was.</summary>
    Deferred,

    /// <summary>The page was done already, and has turned out to be a failure.</summary>
    LateFailure,
}

/// <summary>
/// A request to queue. Within a host, the lowest rank goes first. One with no key skips the duplicate filter.
/// </summary>
internal sealed record NewRequest(ulong? Key, string Host, long Rank, byte[] Data)
{
    /// <summary>Set by the commit: false if the request turned out to be a duplicate.</summary>
    public bool WasQueued { get; set; }

    /// <summary>Set if the request carries fields from its page.</summary>
    public LineMark? Line { get; init; }
}

internal sealed record QueuedRequest(long Id, string Host, long Rank, byte[] Data)
{
    /// <summary>How many processes have died while running this request.</summary>
    public int Deaths { get; init; }
}
