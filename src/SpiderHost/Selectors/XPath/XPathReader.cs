using System.Globalization;

namespace SpiderHost.Selectors;

/// <summary>
/// Reads the tokens of an XPath query. Which one comes next depends on the grammar, so the parser asks.
/// </summary>
internal sealed class XPathReader(string text)
{
    private int _at;

    public bool IsAtEnd => Rest.IsEmpty;

    private ReadOnlySpan<char> Rest
    {
        get
        {
            _at = text.Length - text.AsSpan(_at).TrimStart(" \t\r\n").Length;
            return text.AsSpan(_at);
        }
    }

    public bool IsAt(string token) =>
        Rest.StartsWith(token) && (!char.IsLetter(token[0]) || NameLength(Rest) == token.Length);

    public bool Take(string token)
    {
        var isThere = IsAt(token);
        _at += isThere ? token.Length : 0;
        return isThere;
    }

    public void Expect(string token)
    {
        if (!Take(token))
            throw Expected($"'{token}'");
    }

    public FormatException Expected(string what) =>
        new(
            IsAtEnd
                ? $"expected {what} at the end."
                : $"expected {what} before \"{Text.Spelling.Shorten(Rest.ToString())}\"."
        );

    /// <summary>The name that comes next, with any prefix, and what follows it. It is empty if there is none.</summary>
    public string PeekName(out ReadOnlySpan<char> after)
    {
        var rest = Rest;
        var length = NameLength(rest);
        if (length > 0 && rest[length..] is [':', .. var local])
        {
            var localLength = local is ['*', ..] ? 1 : NameLength(local);
            length += localLength > 0 ? localLength + 1 : 0;
        }

        after = rest[length..].TrimStart(" \t\r\n");
        return rest[..length].ToString();
    }

    public string TakeName()
    {
        var name = PeekName(out _);
        _at += name.Length;
        return name.Length > 0 ? name : throw Expected("a name");
    }

    public string? TakeString()
    {
        if (Rest is not [('"' or '\'') and var quote, .. var inner])
            return null;

        var length = inner.IndexOf(quote) is >= 0 and var end
            ? end
            : throw new FormatException("a quote is not closed.");
        _at += length + 2;
        return inner[..length].ToString();
    }

    public double? TakeNumber()
    {
        var rest = Rest;
        var after = rest.TrimStart("0123456789");
        after = after is ['.', .. var fraction] ? fraction.TrimStart("0123456789") : after;
        var number = rest[..^after.Length];
        if (number is "" or ".")
            return null;

        _at += number.Length;
        return double.Parse(number, CultureInfo.InvariantCulture);
    }

    private static int NameLength(ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && IsInName(text[length], isFirst: length == 0))
            length++;

        return length;
    }

    private static bool IsInName(char character, bool isFirst)
    {
        if (char.IsLetter(character) || character == '_')
            return true;

        var isMark =
            char.GetUnicodeCategory(character)
            is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.SpacingCombiningMark;
        return !isFirst && (char.IsDigit(character) || character is '-' or '.' or '·' || isMark);
    }
}
