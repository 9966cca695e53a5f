namespace SpiderHost;

/// <summary>A whole site for a <see cref="MasterSpider"/>: where it starts, and its first listing.</summary>
public sealed class Site : Listing
{
    /// <summary>The first page.</summary>
    public string? StartUrl { get; init; }

    /// <summary>Several first pages.</summary>
    public IEnumerable<string> StartUrls { get; init; } = [];
}

/// <summary>A run of pages with lines on them, and what to read from each page, each line and each line's detail page.</summary>
public class Listing
{
    /// <summary>A link to follow before the listing begins.</summary>
    public Field? FirstPageUrl { get; init; }

    /// <summary>Fields read once from each listing page and carried to each of its lines.</summary>
    public FieldSet OnPage { get; init; } = [];

    /// <summary>
    /// The query for the lines. Without it, each match of <see cref="DetailUrl"/> is a line; without either, there is
    /// no listing and each page is its own detail page.
    /// </summary>
    public string? Lines { get; init; }

    /// <summary>Fields read from each line.</summary>
    public FieldSet OnLine { get; init; } = [];

    /// <summary>The link, within a line, to its detail page.</summary>
    public Field? DetailUrl { get; init; }

    /// <summary>Fields read from each detail page.</summary>
    public FieldSet OnDetailPage { get; init; } = [];

    /// <summary>The listing on each detail page, such as a category's products. Fields are carried down to it.</summary>
    public Listing? DetailListing { get; init; }

    /// <summary>The link to the next page.</summary>
    public Field? NextUrl { get; init; }

    /// <summary>A counter in the URL, for a listing with no next link: <c>"page"</c> or <c>"page-{n}.html"</c>.</summary>
    public PageCounter? PageCounter { get; init; }
}
