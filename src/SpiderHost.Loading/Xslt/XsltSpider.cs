using System.Text.Json.Nodes;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;
using SpiderHost.Rendering;
using SpiderHost.Selectors;

namespace SpiderHost.Loading.Xslt;

/// <summary>
/// The spider of an .xsl file: a MasterSpider with a listing for each of the sheet's levels, whose lines the sheet
/// writes.
/// </summary>
internal sealed class XsltSpider(Sheet sheet) : MasterSpider
{
    public const string Links = "links";

    protected override Site Site => new(Level(1)) { StartUrl = Arg("url") };

    public static SpiderCode Load(SpiderFile file, SourceFiles sources)
    {
        var sheet = new Sheet(file.Path, sources);
        return new SpiderCode(file.Name, crawl => new XsltSpider(sheet).Attach(crawl))
        {
            Arguments =
            [
                .. sheet.Parameters.Prepend(new("url", IsRequired: true, null)).DistinctBy(argument => argument.Name),
            ],
        };
    }

    // The sheet's levels count from 1 and ListingState's from 0. A detail request has the level of the listing that
    // linked to it, so its page is one deeper.
    internal override IReadOnlyList<Expectation> ExpectationsFor(Request request)
    {
        var level = request.ListingState.Level + (request.Callback == nameof(ParseItem) ? 2 : 1);
        return new SheetExpectations(sheet, level, Context.Arguments).All is [_, ..] fields
            ? fields
            : base.ExpectationsFor(request);
    }

    private static JsonSelector Line(Response page, object? link, Item fields) =>
        new(page, new JsonObject { [Links] = (string?)link, ["fields"] = JsonNode.Parse(fields.ToString()) });

    private Listing Level(int level) =>
        new()
        {
            CustomLines = Field.From(
                level < sheet.Levels ? $"<links depth=\"{level}\">" : $"an element with depth=\"{level}\"",
                page => LinesOf(page.Page, level)
            ),
            OnLine = { [""] = Field.Of("$.fields").Spread() },
            DetailUrl = level < sheet.Levels ? $"$.{Links}" : null,
            DetailListing = level < sheet.Levels ? Level(level + 1) : null,
        };

    private List<Selector> LinesOf(Response page, int level)
    {
        var values = sheet.Run(page, level, Context.Arguments);
        List<object?>? links = [];
        if (level < sheet.Levels && !values.Remove(Links, out links))
            return [];
        var count =
            level < sheet.Levels ? links.Count : values.Values.Select(each => each.Count).DefaultIfEmpty().Max();

        // On the deepest of several levels, a page whose fields differ in their number of values is one item, with a
        // list for each repeated field.
        if (level == sheet.Levels && level > 1 && values.Values.Any(each => each.Count != count))
            return
            [
                Line(
                    page,
                    null,
                    new Item(
                        values.Select(field =>
                            KeyValuePair.Create(field.Key, field.Value.Count == 1 ? field.Value[0] : field.Value)
                        )
                    )
                ),
            ];
        if (
            values.FirstOrDefault(field => field.Value.Count != 1 && field.Value.Count != count) is
            { Key: not null } odd
        )
        {
            throw new UsageException(
                $"The sheet wrote {odd.Value.Count} values of '{odd.Key}' for {count} "
                    + $"{(level < sheet.Levels ? "links" : "items")} "
                    + $"on level {level}. Write one for each, or one for all."
            );
        }
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                    Line(
                        page,
                        links.ElementAtOrDefault(index),
                        new Item(
                            values.Select(field =>
                                KeyValuePair.Create(field.Key, field.Value[field.Value.Count == 1 ? 0 : index])
                            )
                        )
                    )
                ),
        ];
    }
}
