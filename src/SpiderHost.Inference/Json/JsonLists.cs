using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Selectors.Scripts;

namespace SpiderHost.Inference.Json;

/// <summary>An array of records in a JSON reply, or in one of a page's scripts.</summary>
/// <param name="Script">The query for the script, if it is in one.</param>
/// <param name="Path">The query for its members.</param>
/// <param name="Score">How much it looks like the main list.</param>
internal sealed record JsonList(string? Script, string Path, double Score)
{
    public List<Selector> LinesIn(Response page) =>
        [.. (Script is null ? [page.Root] : Query.Any(Script).Select(page.Root)).SelectMany(Query.Any(Path).Select)];
}

/// <summary>Finds the arrays of records in JSON.</summary>
internal static partial class JsonLists
{
    private const int MaxDepth = 12;
    private const int MaxVisits = 20_000;
    private const int MaxScripts = 12;
    private const int MinScriptLength = 100;
    private const int MaxScriptLength = 4 << 20;

    /// <summary>Null if the body is not JSON.</summary>
    public static JsonNode? RootOf(Response page)
    {
        try
        {
            return page.IsMarkup && page.IsHtml ? null : page.Json;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>From the likeliest down.</summary>
    public static List<JsonList> In(JsonNode root) =>
        [
            .. Arrays(root)
                .Select(each => new JsonList(null, each.Path, each.Score))
                .OrderByDescending(list => list.Score),
        ];

    /// <summary>The lists in a page's scripts, from the likeliest down.</summary>
    public static List<JsonList> Embedded(Response page)
    {
        var root = new NodeSelector(page, page.Tree, 0);
        var scripts = page
            .Tree.Named("script")
            .Select(script => (Script: root.At(script), Text: page.Tree.StringValue(script)))
            .Where(each => each.Text.Length is >= MinScriptLength and <= MaxScriptLength && each.Text.Contains('['))
            .OrderByDescending(each => each.Text.Length)
            .Take(MaxScripts);
        var lists = new List<JsonList>();
        foreach (var (script, text) in scripts)
        {
            var data = ScriptData.Of(script);
            JsonNode?[] roots = data is null
                ? [JsonText.TryParse(text)]
                : [data.ByName, .. data.Values.Take(MaxScripts)];
            var best = roots
                .SelectMany(Arrays)
                .Where(each => each.Score > 0)
                .OrderByDescending(each => each.Score)
                .FirstOrDefault();
            if (best.Path is not null && QueryFor(script, text, best.Path) is { } query)
                lists.Add(new(query, best.Path, best.Score));
        }
        return [.. lists.OrderByDescending(list => list.Score)];
    }

    // A script is known by its id or its type, or else by a name that it holds.
    private static string? QueryFor(NodeSelector script, string text, string path)
    {
        QueryTarget[] target = [QueryTarget.OnPage(script.Page, [script.Node])];
        var names = Name()
            .Matches(path)
            .Select(name => name.Value)
            .Reverse()
            .SelectMany(name =>
                Regex.Match(text, $@"(?:var|let|const) {name}\b|""{name}""|\.{name}\b").Value is { Length: > 0 } written
                    ? [written, name]
                    : new[] { name }
            );
        return QuerySteps
            .Marks(script.Tree, script.Node)
            .Where(mark => mark.Text[0] == '#')
            .Select(mark => $"script{mark.Text}")
            .Concat(
                names
                    .Concat(Name().Matches(text[..MinScriptLength]).Select(name => name.Value))
                    .Select(name => $"script:contains({CssText.Quoted(name)})")
            )
            .FirstOrDefault(query => QueryWriter.IsRight(query, target))
            ?? QueryWriter.Write(target);
    }

    private static IEnumerable<(string Path, double Score)> Arrays(JsonNode? root)
    {
        var pending = new Queue<(JsonNode? Node, string Path, int Depth)>([(root, "$", 0)]);
        for (var visits = 0; visits < MaxVisits && pending.TryDequeue(out var next); visits++)
        {
            List<JsonNode?> members = next.Node switch
            {
                JsonArray array => [.. array.Take(100)],
                JsonObject { Count: > 2 } map when map.All(member => member.Key.Any(char.IsDigit)) =>
                [
                    .. map.Take(100).Select(member => member.Value),
                ],
                _ => [],
            };
            var records = members.OfType<JsonObject>().ToList();
            var isList = records.Count > 0 && records.Count * 2 > members.Count;
            if (isList)
                yield return ($"{next.Path}[*]", Rate(records, next.Path));
            if (next.Depth == MaxDepth || pending.Count > MaxVisits)
                continue;
            // A short array may hold the parts of a page, or sections that each have some of the lines.
            if (isList && members.Count <= 4)
                records.ForEach(record =>
                    pending.Enqueue((record, $"{next.Path}[{members.IndexOf(record)}]", next.Depth + 1))
                );
            else if (!isList)
                foreach (
                    var (_, path, value) in JsonPaths
                        .Members(next.Node, next.Path)
                        .Where(member => member.Value is not JsonValue)
                )
                    pending.Enqueue((value, path, next.Depth + 1));
        }
    }

    private static double Rate(List<JsonObject> records, string path)
    {
        var samples = records.Spread(10);
        var values = samples
            .SelectMany(record => JsonPaths.Leaves(record, 3).Where(leaf => leaf.Value is JsonValue).Take(60))
            .GroupBy(leaf => leaf.Path)
            .ToList();
        var varying = values.Count(same =>
            same.Count() * 2 > samples.Count
            && (samples.Count == 1 || same.DistinctBy(leaf => leaf.Value.ToString()).Count() > 1)
        );
        var score = Math.Pow(records.Count - 0.8, 0.7) * Math.Min(varying, 10) * 2;
        return score
            * (
                AsideName().IsMatch(path) ? 0.1
                : MainName().IsMatch(path) ? 1.5
                : 1
            );
    }

    [GeneratedRegex("[A-Za-z_][A-Za-z0-9_]{2,}")]
    private static partial Regex Name();

    [GeneratedRegex(
        "menu|nav|footer|facet|filter|breadcrumb|locale|language|countr|currenc|config|routes|translation|@graph"
            + "|links|related|included|errors|aggregation",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AsideName();

    [GeneratedRegex(
        @"(?:^\$|results|items|data|products|hits|records|rows|edges|entries|posts|list\w*)\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex MainName();
}
