using System.Text.Json.Nodes;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Markup;

namespace SpiderHost.Inference.Details;

/// <summary>The values in a page's JSON-LD and OpenGraph that the page itself bears out.</summary>
internal static class StructuredFields
{
    private const string Script = "script[type='application/ld+json']";

    private static readonly (string Name, string Path)[] Properties =
    [
        ("title", ".name"),
        ("title", ".headline"),
        ("title", ".title"),
        ("price", ".offers.price"),
        ("price", ".offers[0].price"),
        ("sku", ".sku"),
        ("mpn", ".mpn"),
        ("gtin", ".gtin13"),
        ("isbn", ".isbn"),
        ("brand", ".brand.name"),
        ("brand", ".brand"),
        ("author", ".author.name"),
        ("author", ".author[0].name"),
        ("company", ".hiringOrganization.name"),
        ("location", ".location.name"),
        ("location", ".jobLocation.address.addressLocality"),
        ("address", ".address.streetAddress"),
        ("phone", ".telephone"),
        ("rating", ".aggregateRating.ratingValue"),
        ("reviews", ".aggregateRating.reviewCount"),
        ("date", ".datePublished"),
        ("date", ".datePosted"),
        ("start_date", ".startDate"),
        ("category", ".category"),
        ("description", ".description"),
        ("ingredients", ".recipeIngredient[*]"),
        ("instructions", ".recipeInstructions[*].text"),
    ];

    /// <summary>The schema.org type of the one thing that the page is about, if it says so.</summary>
    public static string? TypeOf(Response page) =>
        page.JsonLd().Select(TypeOf).OfType<string>().Where(IsRecord).Take(3).ToList() is [var only, ..] all
        && all.Count < 3
            ? only
            : null;

    public static IEnumerable<Candidate> In(IReadOnlyList<Response> pages)
    {
        var (scopes, texts) = (
            pages.Select(page => page.Root).ToList(),
            pages.Select(page => Letters(page.Root.Text())).ToList()
        );
        bool IsShown(Candidate field) =>
            field.Found.Count * 2 > pages.Count
            && field
                .Texts.Zip(texts)
                .All(pair => pair.First is null || IsIn(pair.First, pair.Second, field.Draft.Name));

        var image = Candidate.Read(
            FieldDraft.Of("meta[property='og:image']::attr(content)") with
            {
                Name = "image",
                Type = FieldType.Url,
            },
            scopes
        );
        if (image.Texts.Zip(pages).All(pair => pair.First is { } url && ShowsImage(pair.Second, url)))
            yield return image;
        if (TypeOf(pages[0]) is not { } type)
            yield break;
        var script = FieldDraft.Of(pages[0].Css(Script).Count > 1 ? $"{Script}:contains('\"{type}\"')" : Script);
        string[] things = ["$", $"$['@graph'][?@['@type']=='{type}']", $"$[?@['@type']=='{type}']"];
        if (
            things.FirstOrDefault(path =>
                Candidate.TextsOf(script with { Find = $"{path}['@type']" }, scopes.Take(1))[0]?.Contains(type) == true
            )
            is not { } thing
        )
            yield break;
        var fields = Properties.Select(each =>
            Candidate.Read(
                script with
                {
                    Name = each.Name,
                    Find = thing + each.Path,
                    IsList = each.Path.Contains('*'),
                },
                scopes
            )
        );
        foreach (var field in fields.Where(IsShown).DistinctBy(field => field.Draft.Name))
            yield return field;
    }

    private static string? TypeOf(JsonNode thing) =>
        (thing["@type"] is JsonArray { Count: > 0 } types ? types[0] : thing["@type"]) is JsonValue value
        && value.TryGetValue<string>(out var type)
        && type.All(char.IsAsciiLetter)
            ? type
            : null;

    private static bool IsRecord(string type) =>
        type
            is "Product"
                or "ProductGroup"
                or "Recipe"
                or "Book"
                or "Movie"
                or "Course"
                or "Restaurant"
                or "Hotel"
                or "SoftwareApplication"
                or "Car"
                or "Vehicle"
        || ((string[])["Article", "Posting", "Event"]).Any(end => type.EndsWith(end, StringComparison.Ordinal));

    // A page writes a date in its own way, so the year must do. Markup or a character reference within a value makes it
    // differ.
    private static bool IsIn(string value, string page, string name) =>
        value is not ['{' or '[', ..]
        && (
            name.EndsWith("date", StringComparison.Ordinal) ? [value[..Math.Min(4, value.Length)]] : value.Split('\n')
        ).All(each => Letters(each) is { Length: > 0 } letters && page.Contains(letters, StringComparison.Ordinal));

    private static bool ShowsImage(Response page, string url) =>
        Path.GetFileNameWithoutExtension(url.Split('?')[0]) is { Length: > 2 } name
        && page.Css("img")
            .Take(500)
            .Any(image =>
                Regions.Of(page.Tree).IsContent(image.Node) && image.Get().Contains(name, StringComparison.Ordinal)
            );

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
