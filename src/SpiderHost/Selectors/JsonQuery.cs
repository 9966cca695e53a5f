using System.Text.Json.Nodes;
using Json.Path;
using SpiderHost.Selectors.Scripts;

namespace SpiderHost.Selectors;

/// <summary>A JSONPath query (RFC 9535), in which $ is the value that it is asked of.</summary>
/// <remarks>
/// In a script, $ is each value in turn or, if none of those matches, the object of them all by name.
/// </remarks>
internal sealed class JsonQuery(string text, JsonPath path) : Query(text)
{
    private static readonly PathParsingOptions Options = new() { TolerateExtraWhitespace = true };

    public static Query Compile(string text)
    {
        try
        {
            return new JsonQuery(text, Json.Path.JsonPath.Parse(text, Options));
        }
        catch (Exception error) when (error is PathParseException or IndexOutOfRangeException or ArgumentException)
        {
            throw new QueryException($"Bad JSONPath query \"{text}\": {error.Message}");
        }
    }

    public override void Select(Selector scope, List<Selector> matches)
    {
        if (ScriptData.Of(scope) is not { } script)
        {
            Select(scope.AsJson(), scope.Page, matches);
            return;
        }
        var before = matches.Count;
        foreach (var value in script.Values)
            Select(value, scope.Page, matches);
        if (matches.Count == before && script.ByName.Count > 0)
            Select(script.ByName, scope.Page, matches);
    }

    private void Select(JsonNode? root, Response page, List<Selector> matches)
    {
        foreach (var match in path.Evaluate(root).Matches)
        {
            if (match.Value is not null)
                matches.Add(new JsonSelector(page, match.Value));
        }
    }
}
