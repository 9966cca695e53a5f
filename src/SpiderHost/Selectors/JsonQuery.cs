using Json.Path;

namespace SpiderHost.Selectors;

/// <summary>A JSONPath query (RFC 9535), in which $ is the value that it is asked of.</summary>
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
        foreach (var match in path.Evaluate(scope.AsJson()).Matches)
        {
            if (match.Value is not null)
                matches.Add(new JsonSelector(scope.Page, match.Value));
        }
    }
}
