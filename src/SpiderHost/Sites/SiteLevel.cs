using SpiderHost.Hosting;
using SpiderHost.Selectors;

namespace SpiderHost.Sites;

/// <summary>
/// One checked listing of a <see cref="Site"/>, among those above, beside and below it. It knows when an item is whole.
/// </summary>
internal sealed class SiteLevel
{
    private const int MaxLevels = 200;

    private readonly List<SiteLevel> _all;
    private readonly FieldSet[] _above;
    private readonly CrawlDiagnostics _diagnostics;

    public SiteLevel(Site site, CrawlDiagnostics findings)
        : this(site, "", [], [], findings) { }

    private SiteLevel(Listing listing, string prefix, FieldSet[] above, List<SiteLevel> all, CrawlDiagnostics findings)
    {
        (Listing, Prefix, _above, _all, _diagnostics, Number) = (
            Checked(listing),
            prefix,
            above,
            all,
            findings,
            all.Count
        );
        all.Add(
            all.Count < MaxLevels
                ? this
                : throw new UsageException($"The Site has over {MaxLevels} listings. Does one hold itself?")
        );
        Detail = listing.DetailListing is { } inner
            ? new SiteLevel(inner, $"{prefix}DetailListing.", [.. above, .. Own], all, findings)
            : null;
        Containers =
        [
            .. listing.Containers.Select(
                (container, index) =>
                    container is { NextUrl: null, PageCounter: null, FirstPageUrl: null, Containers: [] }
                        ? new SiteLevel(
                            container,
                            $"{prefix}Containers[{index}].",
                            [.. above, listing.OnPage],
                            all,
                            findings
                        )
                        : throw new UsageException(
                            "A container has no pages or containers of its own. "
                                + "Put NextUrl, PageCounter and FirstPageUrl on the listing that holds it."
                        )
            ),
        ];
    }

    public Listing Listing { get; }

    /// <summary>What requests know it by; 0 is the site itself.</summary>
    public int Number { get; }

    /// <summary>What stands before the names of its parts in the summary.</summary>
    public string Prefix { get; }

    public SiteLevel? Detail { get; }

    public SiteLevel[] Containers { get; }

    public IEnumerable<FileField> AllFiles =>
        _all.SelectMany(level => level.Own).SelectMany(set => set.Files).DistinctBy(file => file.Field);

    private FieldSet[] Own => [Listing.OnPage, Listing.OnSection, Listing.OnLine, Listing.OnDetailPage];

    private IEnumerable<FieldSet> Below => Detail is null ? [] : Detail.Own.Concat(Detail.Below);

    /// <summary>The fields of an item that comes through this listing.</summary>
    private FieldSet[] Whole => field ??= [.. _above, .. Own, .. Below];

    private FieldSet[] Later => field ??= [Listing.OnDetailPage, .. Below];

    public SiteLevel this[int number] =>
        number < _all.Count
            ? _all[number]
            : throw new UsageException(
                $"This page belongs to listing {number + 1}, but the Site now has only {_all.Count}."
            );

    /// <summary>True if a line lacks a required field that no later page could give. The drop is counted.</summary>
    public bool DropsEarly(Item line, string url) =>
        Drops(
            Listing
                .OnPage.Concat(Listing.OnSection)
                .Concat(Listing.OnLine)
                .FirstOrDefault(field =>
                    field.Value.IsMissing(line[field.Key]) && !Later.Any(set => set.Has(field.Key))
                )
                .Key,
            line,
            url
        );

    /// <summary>The item, or null if it lacks a required field. The drop is counted.</summary>
    public Item? Finish(Item item, string url) =>
        Drops(Whole.Select(set => set.FindMissing(item)).FirstOrDefault(name => name is not null), item, url)
            ? null
            : item;

    /// <summary>
    /// The item of a line that came to no detail page. It has every field, so that all items have one shape.
    /// </summary>
    public Item? FinishWithoutDetail(Item line, string why, string url)
    {
        foreach (var (name, field) in Whole.SelectMany(set => set))
            field.Put(field.ValueWithoutPage, name, line);
        if (Finish(line, url) is null)
            return null;
        _diagnostics.Add("item_partial_count", $"partial items, from lines {why}", url);
        return line;
    }

    private static Listing Checked(Listing listing)
    {
        foreach (var query in new[] { listing.Lines, listing.Sections }.OfType<string>())
            Query.Any(query);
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
    private bool Drops(string? missing, Item item, string url)
    {
        if (missing is null)
            return false;
        _diagnostics.Add("item_dropped_count", $"items dropped for lack of the required field '{missing}'", url);
        _diagnostics.FillRates.Add(item, url);
        return true;
    }
}
