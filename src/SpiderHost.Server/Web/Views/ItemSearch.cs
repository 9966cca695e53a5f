using System.Text;
using SpiderHost.Items;

namespace SpiderHost.Server.Web.Views;

/// <summary>Matches the items that have some text in a value, whatever its case. Empty text matches all.</summary>
internal sealed class ItemSearch(string text)
{
    private readonly string _inJson = PlainJson.ToText(text)[1..^1];
    private char[] _buffer = [];

    public bool MatchesAll => text.Length == 0;

    // Most items are ruled out by their JSON alone, which is far quicker than parsing them.
    public bool Matches(byte[] json) => MatchesAll || (MayMatch(json) && IsIn(PlainJson.Parse(json)));

    private bool MayMatch(byte[] json)
    {
        if (_buffer.Length < json.Length)
            _buffer = new char[2 * json.Length];
        ReadOnlySpan<char> characters = _buffer.AsSpan(0, Encoding.UTF8.GetChars(json, _buffer));
        return characters.Contains(_inJson, StringComparison.OrdinalIgnoreCase);
    }

    private bool IsIn(object? value) =>
        value switch
        {
            Item item => item.Any(member => IsIn(member.Value)),
            List<object?> list => list.Exists(IsIn),
            _ => PlainValue.ToText(value).Contains(text, StringComparison.OrdinalIgnoreCase),
        };
}
