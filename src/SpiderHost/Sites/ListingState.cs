namespace SpiderHost;

/// <summary>A request's place among a <see cref="MasterSpider"/>'s listings and detail pages.</summary>
internal readonly record struct ListingState
{
    /// <summary>Which of the site's nested listings the page belongs to. The site itself is 0.</summary>
    public int Level { get; init; }

    /// <summary>
    /// A hash of the line that led here. It is part of the fingerprint, so each line gets its own pages.
    /// </summary>
    public string? LineKey { get; init; }

    /// <summary>
    /// The line has no item yet. If this request fails, a partial item is built from the fields it carries.
    /// </summary>
    public bool NeedsItem { get; init; }

    /// <summary>Set on the second and later pages of a listing.</summary>
    public Paging? Paging { get; init; }

    /// <summary>The part of this state that a link on the page inherits.</summary>
    public ListingState ForLink() => new() { Level = Level, LineKey = LineKey };
}

/// <summary>How far a listing has been paged through.</summary>
/// <param name="ListingKey">A hash of the fields that the first page gave its lines.</param>
/// <param name="FirstUrl">The first page, which a counter's URLs are relative to.</param>
/// <param name="Number">The counter's value, if this page's URL was counted and so may not exist.</param>
/// <param name="SeenPages">Hashes of the lines of the first page and of the latest ones.</param>
internal sealed record Paging(string ListingKey, string FirstUrl, long? Number, IReadOnlyList<string> SeenPages)
{
    /// <summary>Null in a job from a version that did not keep it.</summary>
    public SeenLines? SeenLines { get; init; }
}

/// <summary>
/// The lines of a listing's first and latest pages, and how many pages in a row nearly repeated them.
/// </summary>
internal sealed record SeenLines(SeenPage First, SeenPage Previous, int NearRepeats)
{
    public static SeenLines? FromList(object? stored) =>
        stored is List<object?> and [List<object?> first, List<object?> previous, decimal nearRepeats]
            ? new(SeenPage.FromList(first), SeenPage.FromList(previous), (int)nearRepeats)
            : null;

    public List<object?> ToList() => [First.ToList(), Previous.ToList(), NearRepeats];
}

/// <summary>How many lines a page had, and the hashes of the first ones.</summary>
internal sealed record SeenPage(int Count, List<uint> Hashes)
{
    public static SeenPage FromList(List<object?> stored) =>
        new((int)(decimal)stored[0]!, [.. stored.Skip(1).Select(hash => (uint)(decimal)hash!)]);

    public List<object?> ToList() => [Count, .. Hashes.Select(hash => (object)(decimal)hash)];
}
