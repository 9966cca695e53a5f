using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Text;

namespace SpiderHost.Selectors;

/// <summary>
/// JSON as sites send it: with comments, trailing commas and repeated keys, of which the last one counts.
/// </summary>
internal static class JsonText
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

    public static JsonNode? Parse(string text)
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
}
