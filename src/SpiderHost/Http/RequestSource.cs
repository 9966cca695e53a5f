namespace SpiderHost;

/// <summary>Where a request came from, which decides what it may reach. The scheduler sets it.</summary>
internal readonly record struct RequestSource
{
    /// <summary>The request is one of the spider's start requests, or a copy of one.</summary>
    public bool IsStart { get; init; }

    /// <summary>
    /// The URL came from a list, a pipe or a database, so it is trusted no more than a link on a page.
    /// </summary>
    public bool IsListed { get; init; }

    /// <summary>The URL came from a message queue. A bad one is recorded, but does not count against the run.</summary>
    public bool IsMessage { get; init; }

    /// <summary>Tells a message from another with the same URL. It is not stored with the request.</summary>
    public string? MessageId { get; init; }

    /// <summary>The crawl got here from a public start URL, so the request may not go to a private address.</summary>
    public bool IsFromPublic { get; init; }

    /// <summary>The folder that holds a local start page. Its links may read files there, and nowhere else.</summary>
    public string? LocalRoot { get; init; }
}
