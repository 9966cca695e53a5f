using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Path;
using SpiderHost.Selectors.Scripts;

namespace SpiderHost.Selectors;

/// <summary>A JSONPath query (RFC 9535), in which $ is the value that it is asked of.</summary>
/// <remarks>
/// In a script, $ is each value in turn or, if none of those matches, the object of them all by name.
/// </remarks>
internal sealed partial class JsonQuery(string text, JsonPath path) : Query(text)
{
    private static readonly PathParsingOptions Options = new() { TolerateExtraWhitespace = true };

    /// <summary>The path leads to a list whose entries are wanted. The library would keep a path for each.</summary>
    private bool TakesEntries { get; init; }

    /// <summary>What follows a list, as in $.items[*].name. It runs on one entry at a time, to save memory.</summary>
    private JsonPath? ForEach { get; init; }

    public static Query Compile(string text)
    {
        try
        {
            var whole = Json.Path.JsonPath.Parse(text, Options);
            if (ListAndRest().Match(text) is not { Success: true, Groups: [_, var list, var rest] })
                return new JsonQuery(text, whole);
            return new JsonQuery(text, Json.Path.JsonPath.Parse(list.Value, Options))
            {
                TakesEntries = true,
                ForEach = rest.Success ? Json.Path.JsonPath.Parse($"${rest}", Options) : null,
            };
        }
        catch (Exception error) when (error is PathParseException or IndexOutOfRangeException or ArgumentException)
        {
            throw new QueryException($"Bad JSONPath query \"{text}\": {error.Message}");
        }
    }

    public override List<Selector> Select(Selector scope)
    {
        var matches = new List<Selector>();
        if (ScriptData.Of(scope) is not { } script)
        {
            Select(scope.AsJson(), scope.Page, matches);
            return matches;
        }
        foreach (var value in script.Values)
            Select(value, scope.Page, matches);
        if (matches.Count == 0 && script.ByName.Count > 0)
            Select(script.ByName, scope.Page, matches);
        return matches;
    }

    private void Select(JsonNode? root, Response page, List<Selector> matches)
    {
        var values = path.Evaluate(root).Matches.Select(match => match.Value);
        foreach (var value in TakesEntries ? values.SelectMany(EntriesOf) : values)
        {
            if (value is null)
                continue;
            var found = new JsonSelector(page, value);
            if (ForEach is null)
                matches.Add(found);
            else
                SelectWithin(found, ForEach, matches);
        }
    }

    private static IEnumerable<JsonNode?> EntriesOf(JsonNode? list) =>
        list is JsonObject named ? named.Select(member => member.Value) : list as JsonArray ?? [];

    private static void SelectWithin(JsonSelector entry, JsonPath rest, List<Selector> matches)
    {
        foreach (var match in rest.Evaluate(entry.AsJson()).Matches)
        {
            // A match would otherwise keep its whole entry alive.
            if (match.Value is { } value)
                matches.Add(new JsonSelector(entry.Page, entry.IsInLongList ? Detach(value) : value));
        }
    }

    private static JsonNode Detach(JsonNode value) =>
        value.GetValueKind() == JsonValueKind.String ? JsonValue.Create((string)value!)! : value.DeepClone();

    [GeneratedRegex(@"^(\$(?:\.\w+)*)\[\*\]([.\[][^$]+)?$")]
    private static partial Regex ListAndRest();
}
