using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using SpiderHost.Text;

namespace SpiderHost.Selectors;

/// <summary>
/// Reads a body of ordinary JSON in place. Its nodes are made only as they are visited, so a large reply takes a few
/// times its size instead of twenty.
/// </summary>
internal static class JsonBody
{
    private const int LargeBody = 8 << 20;

    private static readonly JsonDocumentOptions Options = new()
    {
        AllowDuplicateProperties = false,
        MaxDepth = JsonText.MaxDepth,
    };

    /// <summary>Null if the body is anything but a UTF-8 object or array that needs no mending.</summary>
    public static JsonNode? TryRead(ReadOnlyMemory<byte> body, Encoding encoding)
    {
        if (encoding is not UTF8Encoding || !Utf8.IsValid(body.Span))
            return null;

        try
        {
            // The document is never disposed, because a script may keep its nodes.
            var json = LoneSurrogates.Replace(EncodingSniffer.WithoutPreamble(body, encoding));
            var root = JsonDocument.Parse(json, Options).RootElement;

            // Its index starts in a pooled array as long as the text. One that it outgrew is taken out, to be freed.
            if (json.Length > LargeBody)
                _ = ArrayPool<byte>.Shared.Rent(json.Length);
            return root.ValueKind switch
            {
                JsonValueKind.Object => JsonObject.Create(root),
                JsonValueKind.Array => JsonArray.Create(root),
                _ => null,
            };
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
