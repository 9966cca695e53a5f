namespace SpiderHost.Spiders;

/// <summary>
/// What the host carries on a request for itself. It is stored with the request, but for what holds during a download only.
/// </summary>
internal sealed record Route
{
    public static Route None { get; } = new();

    /// <summary>The request came from the spider's start requests, or is a copy of one that did.</summary>
    public bool IsStart { get; init; }

    /// <summary>The URL came from a list, a pipe or a database, and so is trusted no more than a page.</summary>
    public bool IsListed { get; init; }

    /// <summary>The URL came from a queue. If it is no URL, that is recorded but is not held against the run.</summary>
    public bool IsMessage { get; init; }

    /// <summary>The folder that a local start page lies in. Its links may read files there, and nowhere else.</summary>
    public string? LocalRoot { get; init; }

    /// <summary>The request is for a login or for robots.txt: it is part of no page, and is never stored.</summary>
    public bool IsInternal { get; init; }

    /// <summary>The request has come from the queue, so its page goes to a callback. One made with Fetch has not.</summary>
    public bool IsQueued { get; init; }

    /// <summary>A browser may yet draw the response or use it, so it is not what the spider gets.</summary>
    public bool IsForBrowser { get; init; }

    /// <summary>A public start URL led here, so the request may not go to a private address.</summary>
    public bool IsFromPublic { get; init; }

    /// <summary>A redirect has taken the request to another origin.</summary>
    public bool HasLeftOrigin { get; init; }

    /// <summary>What is cached for the request is known to be no good.</summary>
    public bool Refreshes { get; init; }

    /// <summary>How many times a callback has asked for this page again, and its latest reason.</summary>
    public int Retries { get; init; }

    /// <inheritdoc cref="Retries"/>
    public string? RetryReason { get; init; }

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
    public Route Onward(bool isFromPublic = false) =>
        Level == 0 && LineKey is null && !isFromPublic
            ? None
            : new Route
            {
                Level = Level,
                LineKey = LineKey,
                IsFromPublic = isFromPublic,
            };
}

/// <summary>How far a listing has come.</summary>
/// <param name="ListingKey">Stands for the fields that the first page gave its lines.</param>
/// <param name="FirstUrl">The first page, which a counter's URLs are relative to.</param>
/// <param name="Number">The counter's value, if this page's URL was counted and so may not exist.</param>
/// <param name="SeenPages">Hashes of the lines of the first page and of the latest ones.</param>
internal sealed record Paging(string ListingKey, string FirstUrl, long? Number, IReadOnlyList<string> SeenPages);
