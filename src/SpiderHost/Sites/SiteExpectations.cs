using SpiderHost.Rendering;
using SpiderHost.Selectors;

namespace SpiderHost.Sites;

/// <summary>What a <see cref="Site"/> looks for on each kind of its pages.</summary>
internal static class SiteExpectations
{
    /// <summary>For the page that a listing is entered by.</summary>
    public static IEnumerable<Expectation> OnEntry(Listing listing) =>
        listing.FirstPageUrl is { } link
            ? [new(nameof(Listing.FirstPageUrl), Weight.Decisive, link.FoundIn)]
            : OnListing(listing);

    public static IEnumerable<Expectation> OnDetail(Listing listing) =>
        Fields(listing.OnDetailPage, Weight.Usual).Concat(listing.DetailListing is { } inner ? OnEntry(inner) : []);

    public static IEnumerable<Expectation> OnListing(Listing listing)
    {
        var withLines = listing.Containers.Prepend(listing).Where(each => each.HasLines).ToList();
        List<Expectation> found = [.. Fields(listing.OnPage, withLines.Count > 0 ? Weight.Extra : Weight.Usual)];
        if (listing.NextUrl is { } next)
            found.Add(new(nameof(Listing.NextUrl), Weight.Extra, next.FoundIn));
        if (withLines.Count == 0)
            return [.. found, .. Fields(listing.OnLine, Weight.Usual), .. OnDetail(listing)];

        // Placeholders often stand where the lines will be, so a line counts once it has something to read.
        found.Add(
            new(nameof(Listing.Lines), Weight.Decisive, page => withLines.SelectMany(each => FilledParts(each, page)))
        );
        if (withLines.Count > 1)
            found.AddRange(
                withLines.Select(
                    (each, index) => new Expectation($"Lines {index}", Weight.Usual, page => FilledParts(each, page))
                )
            );
        return found;
    }

    private static IEnumerable<Selector> FilledParts(Listing listing, Selector page)
    {
        var parts = listing.Lines is null
            ? []
            : listing
                .OnLine.Select(field => field.Value)
                .Append(listing.DetailUrl)
                .OfType<Field>()
                .Where(field => field.ReadsPage)
                .ToList();
        return (listing.Sections is null ? [page] : Query.Any(listing.Sections).Select(page))
            .SelectMany(listing.LinesIn)
            .SelectMany(line => parts.Count == 0 ? [line] : parts.SelectMany(part => part.FoundIn(line)));
    }

    private static IEnumerable<Expectation> Fields(FieldSet fields, Weight weight) =>
        fields
            .Where(field => field.Value.ReadsPage)
            .Select(field => new Expectation(
                field.Key,
                field.Value.IsRequired ? Weight.Decisive : weight,
                field.Value.FoundIn
            ));
}
