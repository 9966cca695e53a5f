using System.Buffers;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using SpiderHost.Selectors;

namespace SpiderHost.Items;

/// <summary>Writes and reads the values of <see cref="PlainValue"/> as JSON.</summary>
internal static class PlainJson
{
    // Leaves room for an item to hold the deepest JSON that a page may send.
    private const int MaxDepth = 2 * JsonText.MaxDepth;
    private const int MaxSpareBytes = 64 * 1024;

    private static readonly JsonWriterOptions WriterOptions = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        SkipValidation = true,
    };

    private static readonly JsonReaderOptions Strict = new() { MaxDepth = MaxDepth };
    private static readonly JsonReaderOptions Lenient = Strict with
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? _spareBuffer;

    public static byte[] ToBytes(object? value)
    {
        // The writer asks for room for the worst case, so its buffer is kept for the thread's next value.
        var buffer = _spareBuffer ?? new ArrayBufferWriter<byte>();
        _spareBuffer = null;
        using (var writer = new Utf8JsonWriter(buffer, WriterOptions))
            Write(writer, value);

        var bytes = buffer.WrittenSpan.ToArray();
        buffer.ResetWrittenCount();
        _spareBuffer = buffer.Capacity <= MaxSpareBytes ? buffer : null;
        return bytes;
    }

    public static string ToText(object? value) => Encoding.UTF8.GetString(ToBytes(value));

    public static object? Parse(string json) => Parse(Text.LoneSurrogates.Replace(Encoding.UTF8.GetBytes(json)));

    public static object? Parse(ReadOnlyMemory<byte> json) => Parse(json.Span, Strict);

    public static object? Read(JsonElement json) =>
        json.ValueKind == JsonValueKind.Undefined ? null : Parse(JsonMarshal.GetRawUtf8Value(json), Lenient);

    /// <summary>Reads the value at whose first token the reader stands.</summary>
    public static object? Read(ref Utf8JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var item = new Item();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var name = reader.GetString()!;
                    reader.Read();
                    item[name] = Read(ref reader);
                }

                return item;
            case JsonTokenType.StartArray:
                var list = new List<object?>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    list.Add(Read(ref reader));
                return list;
            case JsonTokenType.String:
                return reader.GetString();
            case JsonTokenType.Number:
                return reader.TryGetInt64(out var whole)
                    ? (decimal)whole
                    : ToNumber(Encoding.UTF8.GetString(reader.ValueSpan));
            case JsonTokenType.True or JsonTokenType.False:
                return reader.GetBoolean();
            default:
                return null;
        }
    }

    /// <summary>
    /// A decimal where one can hold the number, else a double. JSON has no NaN or infinity, so those are null.
    /// </summary>
    public static object? ToNumber(string text)
    {
        if (!double.TryParse(text, CultureInfo.InvariantCulture, out var rough) || !double.IsFinite(rough))
            return null;
        return Math.Abs(rough) is 0 or (> 1e-10 and < 7e28)
            ? decimal.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture)
            : rough;
    }

    private static object? Parse(ReadOnlySpan<byte> json, JsonReaderOptions options)
    {
        var reader = new Utf8JsonReader(json, options);
        reader.Read();
        var value = Read(ref reader);

        // This throws if anything follows the value.
        reader.Read();
        return value;
    }

    private static void Write(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case null:
                writer.WriteNullValue();
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool truth:
                writer.WriteBooleanValue(truth);
                break;
            case decimal number:
                writer.WriteNumberValue(number);
                break;
            case double number:
                writer.WriteNumberValue(number);
                break;
            case IReadOnlyDictionary<string, object?> item:
                writer.WriteStartObject();
                foreach (var (name, field) in item)
                {
                    writer.WritePropertyName(name);
                    Write(writer, field);
                }
                writer.WriteEndObject();
                break;
            case IEnumerable<object?> list:
                writer.WriteStartArray();
                foreach (var each in list)
                    Write(writer, each);
                writer.WriteEndArray();
                break;
            default:
                writer.WriteNumberValue(Convert.ToDecimal(value, CultureInfo.InvariantCulture));
                break;
        }
    }
}
