using System.Text;
using System.Text.Json;
using SpiderHost.Items;

namespace SpiderHost.Server.Web.Views;

/// <summary>Matches the items that have some text in a value, whatever its case. Empty text matches all.</summary>
internal sealed class ItemSearch(string text)
{
    private static readonly JsonReaderOptions AnyDepth = new() { MaxDepth = 1000 };

    private readonly string _inJson = PlainJson.ToText(text)[1..^1];
    private char[] _buffer = [];

    public bool MatchesAll => text.Length == 0;

    public bool Matches(byte[] json)
    {
        if (MatchesAll)
            return true;
        if (_buffer.Length < json.Length)
            _buffer = new char[2 * json.Length];

        // Most items are ruled out by their JSON as a whole, which is quicker than reading its values.
        return BufferHas(Encoding.UTF8.GetChars(json, _buffer), _inJson) && IsInValue(json);
    }

    private bool IsInValue(byte[] json)
    {
        var reader = new Utf8JsonReader(json, AnyDepth);
        while (reader.Read())
        {
            var length = reader.TokenType switch
            {
                JsonTokenType.String => reader.CopyString(_buffer),
                JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False => Encoding.UTF8.GetChars(
                    reader.ValueSpan,
                    _buffer
                ),
                _ => 0,
            };
            if (BufferHas(length, text))
                return true;
        }
        return false;
    }

    private bool BufferHas(int length, string wanted) =>
        _buffer.AsSpan(0, length).Contains(wanted, StringComparison.OrdinalIgnoreCase);
}
