namespace SpiderHost;

/// <summary>A whole site for a <see cref="MasterSpider"/>: where it starts, and its first listing.</summary>
public sealed class Site : Listing
{
    /// <summary>A site to be described.</summary>
    public Site() { }

    internal Site(Listing listing)
        : base(listing) { }

    /// <summary>The first page: a URL, or a local file, folder or glob.</summary>
    public string? StartUrl { get; init; }

    /// <summary>Several first pages.</summary>
    public IEnumerable<string> StartUrls { get; init; } = [];

    /// <summary>
    /// The method, body and headers of the first requests. With a page counter, they serve the next pages too.
    /// </summary>
    public RequestOptions? StartRequest { get; init; }
}
