using System.Buffers;
using System.Globalization;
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

    private static readonly JsonDocumentOptions ReaderOptions = new() { MaxDepth = MaxDepth };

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

    public static object? Parse(ReadOnlyMemory<byte> json)
    {
        using var document = JsonDocument.Parse(json, ReaderOptions);
        return Read(document.RootElement);
    }

    public static object? Read(JsonElement json)
    {
        switch (json.ValueKind)
        {
            case JsonValueKind.Object:
                var item = new Item();
                foreach (var property in json.EnumerateObject())
                    item[property.Name] = Read(property.Value);
                return item;
            case JsonValueKind.Array:
                return json.EnumerateArray().Select(Read).ToList();
            case JsonValueKind.String:
                return json.GetString();
            case JsonValueKind.Number:
                return ToNumber(json.GetRawText());
            case JsonValueKind.True or JsonValueKind.False:
                return json.GetBoolean();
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
