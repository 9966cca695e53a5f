using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SpiderHost.Selectors.Scripts;
using SpiderHost.Text;

namespace SpiderHost.Selectors;

/// <summary>
/// JSON as sites send it: with comments, trailing commas and repeated keys, of which the last one counts.
/// </summary>
internal static partial class JsonText
{
    public const int MaxDepth = 256;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = MaxDepth,
    };

    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = MaxDepth,
    };

    /// <summary>
    /// Also reads JSON behind a guard such as <c>)]}',</c>, JSONP, and JavaScript. A script with several values gives
    /// them by name.
    /// </summary>
    public static JsonNode? Parse(string text)
    {
        var start = Guard().Match(text).Length;
        try
        {
            return ParsePlain(text[start..]);
        }
        catch (JsonException) when (text.AsSpan(start).TrimStart() is not ['<', ..])
        {
            // Without the brackets, an object would be read as a block of statements.
            var isObject = text.AsSpan(start).TrimStart() is ['{', ..];
            var script = ScriptData.Parse(isObject ? $"({text[start..].TrimEnd().TrimEnd(';')}\n)" : text[start..]);
            if (script is not { Values: [var first, ..] })
                throw;
            return script.Values.Count == 1 || script.ByName.Count == 0 ? first : script.ByName;
        }
    }

    /// <summary>Null if the text is not JSON.</summary>
    public static JsonNode? TryParse(string text)
    {
        try
        {
            return ParsePlain(text);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Reads JSON, and no JavaScript.</summary>
    public static JsonNode? ParsePlain(string text)
    {
        try
        {
            return ToNode(JsonElement.Parse(LoneSurrogates.Replace(text), Lenient));
        }
        catch (JsonException error)
        {
            throw new JsonException($"Expected JSON, but got \"{Spelling.Shorten(text.Trim())}\": {error.Message}");
        }
    }

    public static string Write(JsonNode node) => node.ToJsonString(Readable);

    private static JsonNode? ToNode(JsonElement element)
    {
        if (element.ValueKind == JsonValueKind.Array)
            return new JsonArray([.. element.EnumerateArray().Select(ToNode)]);
        if (element.ValueKind != JsonValueKind.Object)
            return JsonValue.Create(element);
        var result = new JsonObject();
        foreach (var property in element.EnumerateObject())
            result[property.Name] = ToNode(property.Value);
        return result;
    }

    // What APIs put first, so that another site cannot load their reply as a script.
    [GeneratedRegex(@"^\s*(?:\)\]\}'?,?|while ?\((?:1|true)\);|for ?\(;;\);|\{\} ?&&|&&&START&&&)")]
    private static partial Regex Guard();
}
