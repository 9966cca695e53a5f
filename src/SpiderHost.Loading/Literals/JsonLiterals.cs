using System.Text;
using System.Text.Json;
using SpiderHost.Text;

namespace SpiderHost.Loading.Literals;

/// <summary>Finds the literals of a JSON spider, which may have comments.</summary>
internal static class JsonLiterals
{
    private static readonly string[] Sources = ["query", "label", "column", "pairs", "objects"];
    private static readonly string[] FieldSets = ["onpage", "onsection", "online", "ondetailpage", "fields"];

    public static List<QueryLiteral> In(string text)
    {
        // Each character that is replaced leaves one in its place, so that positions stay.
        var bytes = Encoding.UTF8.GetBytes(text.Replace('\uFEFF', ' ').Replace('\x1a', ' ').Replace('\0', ' '));
        var reader = new Utf8JsonReader(
            bytes,
            new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
        );
        var literals = new List<QueryLiteral>();
        reader.Read();
        Read(ref reader, bytes, [], namesFields: false, literals);
        return literals;
    }

    // Within a set of fields, a key such as "label" is a field's name.
    private static void Read(
        ref Utf8JsonReader reader,
        byte[] bytes,
        string[] path,
        bool namesFields,
        List<QueryLiteral> literals
    )
    {
        if (reader.TokenType == JsonTokenType.String)
        {
            var start = Encoding.UTF8.GetCharCount(bytes, 0, (int)reader.TokenStartIndex);
            literals.Add(new(path, reader.GetString()!, start, Encoding.UTF8.GetCharCount(reader.ValueSpan) + 2));
        }
        else if (reader.TokenType == JsonTokenType.StartArray)
        {
            for (var index = 0; reader.Read() && reader.TokenType != JsonTokenType.EndArray; index++)
                Read(
                    ref reader,
                    bytes,
                    reader.TokenType == JsonTokenType.StartObject ? [.. path, $"{index}"] : path,
                    namesFields: false,
                    literals
                );
        }
        else if (reader.TokenType == JsonTokenType.StartObject)
        {
            while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
            {
                var key = reader.GetString()!;
                var member = namesFields ? "" : Spelling.Fold(key);
                reader.Read();
                string[] inner = (member, reader.TokenType) switch
                {
                    ("containers", JsonTokenType.StartObject) => [.. path, key, "0"],
                    _ when Sources.Contains(member) => path,
                    _ => [.. path, key],
                };
                Read(ref reader, bytes, inner, FieldSets.Contains(member), literals);
            }
        }
    }
}
