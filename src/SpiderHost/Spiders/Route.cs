namespace SpiderHost.Spiders;

/// <summary>What MasterSpider and CrawlSpider carry on a request for themselves. It is stored with the request.</summary>
internal sealed record Route
{
    public static Route None { get; } = new();

    /// <summary>The request came from the spider's start requests, or is a copy of one that did.</summary>
    public bool IsStart { get; init; }

    /// <summary>The request is for a login or for robots.txt: it is part of no page, and is never stored.</summary>
    public bool IsInternal { get; init; }

    /// <summary>Which of a site's nested listings the page belongs to, 0 being the site itself.</summary>
    public int Level { get; init; }

    /// <summary>Stands for the line that led here. It is part of the duplicate key, so each line gets its own pages.</summary>
    public string? LineKey { get; init; }

    /// <summary>The line has given no item so far, so it gives one from what it has if this request comes to nothing.</summary>
    public bool OwesItem { get; init; }

    /// <summary>Set on the second and later pages of a listing.</summary>
    public Paging? Paging { get; init; }

    /// <summary>The page's links go through a CrawlSpider's rules.</summary>
    public bool FollowsRules { get; init; }

    /// <summary>What a link on the page inherits.</summary>
    public Route Onward() => Level == 0 && LineKey is null ? None : new Route { Level = Level, LineKey = LineKey };
}

/// <summary>How far a listing has come.</summary>
/// <param name="ListingKey">Stands for the fields that the first page gave its lines.</param>
/// <param name="FirstUrl">The first page, which a counter's URLs are relative to.</param>
/// <param name="Number">The counter's value, if this page's URL was counted and so may not exist.</param>
/// <param name="SeenPages">Hashes of the lines of the first page and of the latest ones.</param>
internal sealed record Paging(string ListingKey, string FirstUrl, long? Number, IReadOnlyList<string> SeenPages);
