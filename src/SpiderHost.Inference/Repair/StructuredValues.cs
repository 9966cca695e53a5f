using System.Text.Json.Nodes;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>
/// What a page says of itself in JSON-LD and meta tags, and what its article is. If a field had one of these values
/// before a redesign, the new page's value under the same key shows what to look for.
/// </summary>
internal static class StructuredValues
{
    public const string ArticlePrefix = "the article's ";
    private const int MaxDepth = 5;
    private const int MaxValues = 3000;

    private static readonly System.Runtime.CompilerServices.ConditionalWeakTable<
        PageTree,
        ILookup<string, string>
    > Known = [];

    public static ILookup<string, string> Of(Response page) =>
        Known.GetValue(page.Tree, _ =>
            All(page)
                .Where(each => each.Text.Length > 0)
                .Take(MaxValues)
                .Distinct()
                .ToLookup(each => each.Key, each => each.Text)
        );

    private static IEnumerable<(string Key, string Text)> All(Response page)
    {
        var tree = page.Tree;
        if (tree.IsXml)
            return [];
        var metas = tree.Named("meta")
            .Select(meta =>
                (
                    Key: tree.Attribute(meta, "property") ?? tree.Attribute(meta, "name") ?? "",
                    Text: tree.Attribute(meta, "content") ?? ""
                )
            );
        var named = metas
            .Where(meta => meta.Key.Length > 0)
            .Concat(page.JsonLd().SelectMany(thing => Leaves(thing, "", 0)))
            .Take(MaxValues)
            .ToList();
        var lists = named
            .Where(each => each.Text.Contains(',') && MarkupNames.WordsOf(each.Key).Contains("topic"))
            .SelectMany(each =>
                each.Text.Split(',', StringSplitOptions.TrimEntries).Select(part => ($"{each.Key},", part))
            );
        return OfArticle(page.Article())
            .Select(part => (ArticlePrefix + part.Key, part.Text))
            .Concat(named)
            .Concat(lists);
    }

    private static IEnumerable<(string Key, string Text)> OfArticle(Article? article) =>
        article is null
            ? []
            :
            [
                ("title", article.Title ?? ""),
                ("date", article.Date ?? ""),
                .. (article.Author ?? "")
                    .Split([',', ';'], StringSplitOptions.TrimEntries)
                    .Select(name => ("author", name)),
                .. article
                    .Text.Split('\n', StringSplitOptions.TrimEntries)
                    .Take(500)
                    .Select(paragraph => ("paragraph", paragraph)),
            ];

    private static IEnumerable<(string Key, string Text)> Leaves(JsonNode? node, string key, int depth) =>
        node switch
        {
            _ when depth > MaxDepth => [],
            JsonArray list => list.SelectMany(entry => Leaves(entry, key, depth + 1)),
            JsonObject thing => thing
                .Where(member => member.Key is not ['@', ..])
                .SelectMany(member => Leaves(member.Value, Join(thing, key, member.Key), depth + 1)),
            JsonValue value => [(key, System.Net.WebUtility.HtmlDecode(value.ToString()))],
            _ => [],
        };

    // An author may be a text or a thing with a name, and a step a text or a thing with a text.
    private static string Join(JsonObject thing, string key, string member) =>
        (key, member) switch
        {
            ("", "name") => $"{thing["@type"] as JsonValue}.name",
            (not "", "itemListElement" or "text") => key,
            (not "", "name") when !thing.ContainsKey("text") => key,
            _ => $"{key}.{member}",
        };
}
