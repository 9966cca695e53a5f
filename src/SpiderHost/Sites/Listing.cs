namespace SpiderHost;

/// <summary>
/// A run of pages with lines on them, and what to read from each page, each line and each line's detail page.
/// </summary>
public class Listing
{
    /// <summary>A listing to be described.</summary>
    public Listing() { }

    private protected Listing(Listing other)
    {
        FirstPageUrl = other.FirstPageUrl;
        OnPage = other.OnPage;
        Sections = other.Sections;
        OnSection = other.OnSection;
        Lines = other.Lines;
        CustomLines = other.CustomLines;
        OnLine = other.OnLine;
        DetailUrl = other.DetailUrl;
        DetailRequest = other.DetailRequest;
        OnDetailPage = other.OnDetailPage;
        DetailListing = other.DetailListing;
        Containers = other.Containers;
        NextUrl = other.NextUrl;
        PageCounter = other.PageCounter;
        NextRequest = other.NextRequest;
    }

    /// <summary>A link to follow before the listing begins.</summary>
    public Field? FirstPageUrl { get; init; }

    /// <summary>Fields read once from each listing page and carried to each of its lines.</summary>
    public FieldSet OnPage { get; init; } = [];

    /// <summary>The query for blocks that each hold some of the lines, such as the days of a programme.</summary>
    public string? Sections
    {
        get;
        init => field = Checked(value);
    }

    /// <summary>Fields read within each section and carried to each of its lines.</summary>
    public FieldSet OnSection { get; init; } = [];

    /// <summary>
    /// The query for the lines. Without it, each match of <see cref="DetailUrl"/> is a line; without either, there is
    /// no listing and each page is its own detail page.
    /// </summary>
    public string? Lines
    {
        get;
        init => field = Checked(value);
    }

    /// <summary>Fields read from each line.</summary>
    public FieldSet OnLine { get; init; } = [];

    /// <summary>The link, within a line, to its detail page.</summary>
    public Field? DetailUrl { get; init; }

    /// <summary>Fields read from each detail page.</summary>
    public FieldSet OnDetailPage { get; init; } = [];

    /// <summary>
    /// The listing on each detail page, such as a category's products. Fields are carried down to it.
    /// </summary>
    public Listing? DetailListing { get; init; }

    /// <summary>Further listings on the same page, each with its own lines, fields and detail pages.</summary>
    public IReadOnlyList<Listing> Containers { get; init; } = [];

    /// <summary>The link to the next page.</summary>
    public Field? NextUrl { get; init; }

    /// <summary>
    /// A counter in the URL, for a listing with no next link: <c>"page"</c> or <c>"page-{n}.html"</c>.
    /// </summary>
    public PageCounter? PageCounter { get; init; }

    /// <summary>The method, body and headers of the requests for next pages.</summary>
    public RequestOptions? NextRequest { get; init; }

    /// <summary>How detail pages are asked for, such as with steps in a browser.</summary>
    public RequestOptions? DetailRequest { get; init; }

    /// <summary>Finds the lines in place of <see cref="Lines"/>, as an XSLT sheet does.</summary>
    internal Field? CustomLines { get; init; }

    internal bool HasLines => Lines is not null || DetailUrl is not null || CustomLines is not null;

    /// <summary>A body that holds {n} is a counter by itself.</summary>
    internal PageCounter? Counter =>
        PageCounter
        ?? (NextUrl is null && (NextRequest ?? (this as Site)?.StartRequest)?.UsesCounter == true ? new("") : null);

    internal string? LinesSignature =>
        CustomLines?.Signature ?? (Lines is null ? DetailUrl?.Signature : $"{Lines}\nLines");

    internal string? SectionsSignature => Sections is null ? null : $"{Sections}\nSections";

    internal List<Selector> LinesIn(Selector section) =>
        CustomLines?.Select(section)
        ?? (
            Lines is null
                ? Sites.Links.LinkReader.PreferPages(DetailUrl!.Select(section))
                : Selectors.Query.Any(Lines).Select(section)
        );

    // Compiled as it is set, so that the error for a malformed query has a line of the script.
    private static string? Checked(string? query)
    {
        if (query is not null)
            Selectors.Query.Any(query);
        return query;
    }
}
