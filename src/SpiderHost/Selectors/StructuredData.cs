using System.Text.Json.Nodes;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>What a page says about itself for machines: JSON-LD, microdata and OpenGraph.</summary>
internal static class StructuredData
{
    // Through itemref, an item can hold itself.
    private const int MaxDepth = 16;
    private const int MaxProperties = 100_000;

    private static readonly Query Scripts = Query.Css("script[type*='ld+json' i]::text");
    private static readonly Query TopItems = Query.Css("[itemscope]:not([itemprop])");
    private static readonly Query Metas = Query.Css("meta[content]");

    public static List<JsonNode> JsonLd(Response page) =>
        [
            .. Scripts
                .Select(page.Root)
                .SelectMany(script => JsonBlocks.In(script.Get()))
                .SelectMany(block => Things(Parse(block, page))),
        ];

    /// <summary>A JSON-LD script for a query, with the same mistakes forgiven. Null if it cannot be read.</summary>
    public static JsonNode? FirstBlock(string script, Response page) =>
        JsonBlocks.In(script).Select(block => Parse(block, page)).FirstOrDefault(block => block is not null);

    public static List<Item> Microdata(Response page)
    {
        var budget = MaxProperties;
        var items = new List<Item>();
        foreach (var scope in TopItems.Select(page.Root).Cast<NodeSelector>())
            items.Add(ReadItem(scope, 0, ref budget));
        return items;
    }

    public static Item OpenGraph(Response page)
    {
        var values = new Item();
        foreach (var meta in Metas.Select(page.Root))
        {
            if (
                (meta.Attr("property") ?? meta.Attr("name"))?.Trim() is { } name
                && name.Split(':')
                    is ["og" or "article" or "book" or "profile" or "music" or "video" or "product", _, ..]
            )
            {
                Add(values, name, meta.Attr("content"));
            }
        }
        return values;
    }

    private static JsonNode? Parse(string block, Response page)
    {
        var value = JsonText.TryParse(block);
        if (value is null)
            page.Diagnostics?.Add("jsonld/malformed_count", "malformed JSON-LD blocks skipped", page.Url);
        return value;
    }

    private static IEnumerable<JsonNode> Things(JsonNode? node) =>
        node switch
        {
            JsonArray list => list.SelectMany(Things),
            JsonObject thing => thing["@graph"] is { } graph && thing["@type"] is null ? Things(graph) : [thing],
            _ => [],
        };

    private static Item ReadItem(NodeSelector scope, int depth, ref int budget)
    {
        var (tree, item) = (scope.Tree, new Item());
        if (scope.Attr("itemtype") is { } type)
            item["@type"] = type.Trim();
        if (scope.Attr("itemid") is { } id)
            item["@id"] = id.Trim();
        var referred = Words(scope.Attr("itemref"))
            .Select(tree.FindById)
            .Where(node => node != PageTree.None)
            .Distinct()
            .Select(node => (node, tree.End(node)));
        foreach (var (start, end) in referred.Prepend((scope.Node + 1, tree.End(scope.Node))))
        {
            for (var node = start; node < end && depth < MaxDepth && budget > 0; node++)
            {
                var element = scope.At(node);
                var isItem = element.Attr("itemscope") is not null;
                foreach (var name in node == scope.Node ? [] : Words(element.Attr("itemprop")).Take(MaxDepth))
                {
                    budget--;
                    Add(item, name, isItem ? ReadItem(element, depth + 1, ref budget) : ValueOf(element));
                }
                node = isItem ? tree.End(node) - 1 : node;
            }
        }
        return item;
    }

    private static string? ValueOf(NodeSelector element) =>
        element.Attr("content")
        ?? element.Name switch
        {
            "a" or "area" or "link" => element.Page.UrlJoin(element.Attr("href")) ?? element.Attr("href"),
            "img" or "audio" or "video" or "source" or "track" or "embed" or "iframe" => element.Page.UrlJoin(
                element.Attr("src")
            ),
            "object" => element.Page.UrlJoin(element.Attr("data")),
            "data" or "meter" => element.Attr("value"),
            "time" => element.Attr("datetime") ?? element.Text(),
            _ => element.Text(),
        };

    private static string[] Words(string? text) =>
        text?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static void Add(Item item, string name, object? value)
    {
        if (item[name] is List<object?> list)
            list.Add(value);
        else
            item[name] = item.ContainsKey(name) ? new List<object?> { item[name], value } : value;
    }
}
