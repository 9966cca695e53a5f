namespace SpiderHost.Engine.Storage;

/// <summary>
/// The pages on which a query found nothing, kept so that they can be read again when it is repaired.
/// </summary>
internal interface IIncompletePages
{
    bool HasDue { get; }

    /// <summary>Marks the pages for reading again on which one of these queries found nothing.</summary>
    void MarkDue(Func<string, bool> hasChanged);

    /// <summary>Marks them all. Those that this version of the code has read already are downloaded again.</summary>
    void MarkAllDue(string codeVersion);

    /// <summary>
    /// Queues the due listings or, if there are none, the other due pages, and gives how many. Call it only when
    /// nothing is queued, because a listing hands its lines' new values to pages that must not be running.
    /// </summary>
    long RequeueDue();
}

/// <summary>What a page lacked.</summary>
/// <param name="Queries">The signatures of the queries that found nothing.</param>
/// <param name="CodeVersion">The version of the code that read the page.</param>
internal sealed record PageGaps(IEnumerable<string> Queries, string CodeVersion)
{
    /// <summary>The items that were counted in the fill rates, and then dropped for lack of a required field.</summary>
    public IReadOnlyList<Item> DroppedItems { get; init; } = [];
}

/// <summary>What a request that carries fields is known by when its listing is read again. Both are stored.</summary>
/// <param name="Place">A hash of its listing and its URL, which stays the same.</param>
/// <param name="Values">A hash of the fields.</param>
internal readonly record struct LineMark(ulong Place, ulong Values);
