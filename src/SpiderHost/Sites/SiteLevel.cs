using SpiderHost.Hosting;
using SpiderHost.Http;

namespace SpiderHost.Sites;

/// <summary>
/// One validated listing in the tree of a <see cref="Site"/>. It checks items for the required fields of every listing
/// that they pass through.
/// </summary>
internal sealed class SiteLevel
{
    private const int MaxLevels = 200;

    private readonly List<SiteLevel> _all;
    private readonly FieldSet[] _above;
    private readonly CrawlDiagnostics _diagnostics;

    public SiteLevel(Site site, CrawlDiagnostics diagnostics)
        : this(site, "", [], [], diagnostics) { }

    private SiteLevel(
        Listing listing,
        string prefix,
        FieldSet[] above,
        List<SiteLevel> all,
        CrawlDiagnostics diagnostics
    )
    {
        Listing = Checked(listing);
        Prefix = prefix;
        Number = all.Count;
        _above = above;
        _all = all;
        _diagnostics = diagnostics;

        if (all.Count >= MaxLevels)
            throw new UsageException($"The Site has over {MaxLevels} listings. Does one hold itself?");
        all.Add(this);

        if (listing.DetailListing is { } inner)
            Detail = new SiteLevel(inner, $"{prefix}DetailListing.", [.. above, .. Own], all, diagnostics);
        Containers = [.. listing.Containers.Select(CreateContainer)];
    }

    public Listing Listing { get; }

    /// <summary>The value of <see cref="ListingState.Level"/> for this listing; 0 is the site itself.</summary>
    public int Number { get; }

    /// <summary>The prefix of this listing's query names in the summary, such as <c>DetailListing.</c></summary>
    public string Prefix { get; }

    public SiteLevel? Detail { get; }

    public SiteLevel[] Containers { get; }

    public IEnumerable<FileField> AllFiles =>
        _all.SelectMany(level => level.Own).SelectMany(set => set.Files).DistinctBy(file => file.Field);

    /// <summary>The names of the fields of every listing, in the order in which an item gets them.</summary>
    public IEnumerable<string> FieldNames =>
        _all.SelectMany(level => level.Own).SelectMany(set => set).Select(each => each.Key).Distinct();

    /// <summary>The signature of each query of every listing.</summary>
    public IEnumerable<string> Signatures =>
        _all.SelectMany(level =>
                level
                    .Fields.SelectMany(each => each.Signatures)
                    .Append(level.Listing.LinesSignature)
                    .Append(level.Listing.SectionsSignature)
            )
            .OfType<string>();

    private IEnumerable<Field> Fields =>
        Own.SelectMany(set => set)
            .Select(each => each.Value)
            .Concat([Listing.FirstPageUrl, Listing.DetailUrl, Listing.NextUrl])
            .OfType<Field>();

    private FieldSet[] Own => [Listing.OnPage, Listing.OnSection, Listing.OnLine, Listing.OnDetailPage];

    private IEnumerable<FieldSet> Below => Detail is null ? [] : Detail.Own.Concat(Detail.Below);

    /// <summary>The fields of an item that comes through this listing.</summary>
    private FieldSet[] ItemFields => field ??= [.. _above, .. Own, .. Below];

    private KeyValuePair<string, Field>[] LineFields =>
        field ??= [.. Listing.OnPage, .. Listing.OnSection, .. Listing.OnLine];

    private FieldSet[] LaterFields => field ??= [Listing.OnDetailPage, .. Below];

    public SiteLevel this[int number] =>
        number < _all.Count
            ? _all[number]
            : throw new UsageException(
                $"This page belongs to listing {number + 1}, but the Site now has only {_all.Count}."
            );

    /// <summary>True if a line lacks a required field that no later page could give. The drop is counted.</summary>
    public bool DropIfIncomplete(Item line, string url, QueryTally? tally = null)
    {
        foreach (var (name, field) in LineFields)
        {
            if (field.IsMissing(line, name) && !IsReadLater(name))
                return DropIfMissing(name, line, url, tally);
        }
        return false;
    }

    /// <summary>The item, or null if it lacks a required field. The drop is counted.</summary>
    public Item? Finish(Item item, Response page) =>
        DropIfMissing(FindMissing(item), item, page.Url, page.Queries) ? null : item;

    /// <summary>
    /// The partial item for a line whose detail page was not read. It has every field, so that all items have one
    /// shape.
    /// </summary>
    public Item? FinishWithoutDetail(Item line, string why, string url, QueryTally? tally, bool isFailure = false)
    {
        foreach (var (name, field) in ItemFields.SelectMany(set => set))
            field.Put(field.ValueWithoutPage, name, line);
        // The page may be read later, and then this drop could not be taken out of the fill rates again.
        if (DropIfMissing(FindMissing(line), line, url, tally, countsInFillRates: !isFailure))
            return null;
        _diagnostics.Add("item_partial_count", $"partial items, from lines {why}", url);
        return line;
    }

    private bool IsReadLater(string name) => LaterFields.Any(set => set.Has(name));

    private string? FindMissing(Item item)
    {
        foreach (var set in ItemFields)
        {
            if (set.FindMissing(item) is { } name)
                return name;
        }

        return null;
    }

    private SiteLevel CreateContainer(Listing container, int index)
    {
        if (container is not { NextUrl: null, PageCounter: null, FirstPageUrl: null, Containers: [] })
            throw new UsageException(
                "A container has no pages or containers of its own. "
                    + "Put NextUrl, PageCounter and FirstPageUrl on the listing that holds it."
            );
        return new SiteLevel(
            container,
            $"{Prefix}Containers[{index}].",
            [.. _above, Listing.OnPage],
            _all,
            _diagnostics
        );
    }

    private static Listing Checked(Listing listing)
    {
        listing.PageCounter?.Check();
        if (listing is { NextUrl: not null, PageCounter: not null })
            throw new UsageException("The Site has both NextUrl and PageCounter. Keep one of them.");
        if (
            listing is { Lines: not null, DetailUrl: null }
            && (listing.OnDetailPage.Count > 0 || listing.DetailListing is not null)
        )
            throw new UsageException(
                "The Site reads detail pages but has no DetailUrl. "
                    + "Add the link within a line, or \".\" if the line is the link."
            );
        if (listing is { Sections: not null, HasLines: false })
            throw new UsageException(
                "The Site has Sections but no Lines. If each section is an item, call them Lines."
            );
        return listing;
    }

    // A dropped item counts in the fill rates, or a required field could never be seen to fall.
    private bool DropIfMissing(string? missing, Item item, string url, QueryTally? tally, bool countsInFillRates = true)
    {
        if (missing is null)
            return false;
        _diagnostics.Add("item_dropped_count", $"items dropped for lack of the required field '{missing}'", url);
        if (countsInFillRates)
        {
            _diagnostics.FillRates.Add(item, url);
            tally?.RecordDropped(item);
        }

        return true;
    }
}
