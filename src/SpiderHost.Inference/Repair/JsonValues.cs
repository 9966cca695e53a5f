using System.Text.Json.Nodes;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

/// <summary>Finds a field or a list again in JSON whose keys have changed. It goes by the old values alone.</summary>
internal static class JsonValues
{
    private const int MaxDepth = 8;
    private const int MaxValues = 5000;
    private const int MaxScopes = 20;

    /// <summary>Null for a scope that is not JSON.</summary>
    public static JsonNode? RootOf(Selector scope) =>
        scope switch
        {
            JsonSelector => scope.AsJson(),
            PageSelector when !scope.Page.IsMarkup => Json.JsonLists.RootOf(scope.Page),
            _ => null,
        };

    /// <summary>Every value that holds no others, with a path in which [*] stands for any entry of a list.</summary>
    public static IEnumerable<(string Path, JsonNode Value)> In(JsonNode? node, string path = "$", int depth = 0) =>
        node switch
        {
            JsonValue => [(path, node)],
            _ when depth == MaxDepth => [],
            JsonArray list => list.SelectMany(entry => In(entry, $"{path}[*]", depth + 1)),
            _ => Json.JsonPaths.Members(node, path).SelectMany(member => In(member.Value, member.Path, depth + 1)),
        };

    /// <summary>
    /// The paths that give most of the old values, or the entries that hold them, from the best down.
    /// </summary>
    public static List<(QuerySource Source, double Agreement)> Find(OldReading then, Scopes scopes)
    {
        var known = scopes.Now.Where(scope => scope.IsKnown || then.Query.Inner.Count > 0).Take(MaxScopes).ToList();
        var paths = known
            .SelectMany(scope => In(DataOf(scope.Selector)).Take(MaxValues))
            .Select(leaf => leaf.Path)
            .Distinct()
            .Take(500)
            .ToList();
        if (then.Query.Inner.Count > 0)
            paths =
            [
                .. paths
                    .SelectMany(path =>
                        Enumerable.Range(1, path.Length - 1).Where(at => path[at] == '.').Select(at => path[..at])
                    )
                    .Distinct(),
            ];
        return
        [
            .. paths
                .Select(QuerySource.Of)
                .Select(source => (source, Agreement: Agreement(then, source, known)))
                .Where(each => each.Agreement > 0)
                .OrderByDescending(each => each.Agreement),
        ];
    }

    private static JsonNode? DataOf(Selector scope) =>
        RootOf(scope) ?? JsonText.TryParse(scope.AsMarkup() is { } script ? script.Tree.StringValue(script.Node) : "");

    private static double Agreement(OldReading then, QuerySource source, List<Scope> known)
    {
        var field = then.Query.Field.WithSource(source.ToField());
        // Which list is right shows in how many of the queries within it can be read.
        if (then.Query.Inner.Count > 0)
            return known.Average(scope =>
                Math.Min(FieldReads.Matches(then.Query, field, scope.Selector).Count, then.UsualCount) / then.UsualCount
            );
        var had = known.Where(scope => then.ValueFor(scope).Count > 0).ToList();
        return had.Share(scope =>
            FieldReads.Texts(then.Query, field, scope.Selector).SequenceEqual(then.ValueFor(scope))
        );
    }
}
