using SpiderHost.Hosting;
using SpiderHost.Selectors;

namespace SpiderHost.Sites;

/// <summary>A checked <see cref="Site"/> with its nested listings numbered. It knows when an item is whole.</summary>
internal sealed class SitePlan
{
    private const int MaxLevels = 100;

    private readonly List<Listing> _levels = [];
    private readonly Findings _findings;

    public SitePlan(Site site, Findings findings)
    {
        Site = site;
        _findings = findings;
        for (Listing? listing = site; listing is not null && _levels.Count < MaxLevels; listing = listing.DetailListing)
            _levels.Add(Checked(listing));
    }

    public Site Site { get; }

    public IEnumerable<FileField> Files => SetsFrom(0).SelectMany(set => set.Files).DistinctBy(file => file.Field);

    public Listing this[int level] => level < _levels.Count
        ? _levels[level]
        : throw new UsageException($"This page belongs to listing level {level + 1}, but the Site now has only {_levels.Count}.");

    /// <summary>How a part of a nested listing is named in the summary.</summary>
    public static string NameOf(string part, int level) => string.Concat(Enumerable.Repeat("DetailListing.", level)) + part;

    public bool IsLastLevel(int level) => level == _levels.Count - 1;

    /// <summary>True if a line lacks a required field that no later page could give. The drop is counted.</summary>
    public bool DropsEarly(Item line, int level, string url)
    {
        var later = SetsFrom(level).Skip(2).SelectMany(set => set).Select(field => field.Key);
        return Drops(this[level].OnPage.Concat(this[level].OnLine)
            .FirstOrDefault(field => field.Value.IsMissing(line[field.Key]) && !later.Contains(field.Key)).Key, line, url);
    }

    /// <summary>The item, or null if it lacks a required field. The drop is counted.</summary>
    public Item? Finish(Item item, string url) =>
        Drops(SetsFrom(0).Select(set => set.FindMissing(item)).FirstOrDefault(name => name is not null), item, url) ? null : item;

    /// <summary>The item of a line that came to no detail page. It has every field, so that all items have one shape.</summary>
    public Item? FinishWithoutDetail(Item line, string why, string url)
    {
        foreach (var (name, field) in SetsFrom(0).SelectMany(set => set))
            field.Put(field.ValueWithoutPage, name, line);
        if (Finish(line, url) is null)
            return null;
        _findings.Add("item_partial_count", $"partial items, from lines {why}", url);
        return line;
    }

    private static Listing Checked(Listing listing)
    {
        if (listing.Lines is not null)
            Query.Any(listing.Lines);
        listing.PageCounter?.Check();
        if (listing is { NextUrl: not null, PageCounter: not null })
            throw new UsageException("The Site has both NextUrl and PageCounter. Keep one of them.");
        if (listing is { Lines: not null, DetailUrl: null } && (listing.OnDetailPage.Count > 0 || listing.DetailListing is not null))
            throw new UsageException("The Site reads detail pages but has no DetailUrl. Add the link within a line, or \".\" if the line is the link.");
        return listing;
    }

    private IEnumerable<FieldSet> SetsFrom(int level) =>
        _levels.Skip(level).SelectMany<Listing, FieldSet>(listing => [listing.OnPage, listing.OnLine, listing.OnDetailPage]);

    // A dropped item counts in the fill rates, or a required field could never be seen to fall.
    private bool Drops(string? missing, Item item, string url)
    {
        if (missing is null)
            return false;
        _findings.Add("item_dropped_count", $"items dropped for lack of the required field '{missing}'", url);
        _findings.FillRates.Add(item, url);
        return true;
    }
}
