using System.Text;
using AngleSharp.Html;

namespace SpiderHost.Trees;

/// <summary>Which of HTML's rules for character references, such as &amp;amp;, hold for a text.</summary>
internal enum Escaping
{
    None,
    Text,
    Attribute,
}

/// <summary>Turns text as a page wrote it into what AngleSharp's parser would give.</summary>
internal static class CharacterReferences
{
    private const int MaxNameLength = 31;

    public static string Decode(string written, Escaping escaping)
    {
        written = written.Replace("\r\n", "\n").Replace('\r', '\n');
        if (escaping == Escaping.None)
            return written;

        var text = new StringBuilder(written.Length);
        var at = 0;
        while (written.IndexOf('&', at) is >= 0 and var ampersand)
        {
            var rest = written.AsMemory(ampersand + 1);
            var (symbol, length) = rest.Span is ['#', ..] ? ReadNumber(rest.Span) : ReadName(rest, escaping);
            text.Append(written, at, ampersand - at).Append(symbol);
            at = ampersand + 1 + length;
        }

        return text.Append(written, at, written.Length - at).ToString();
    }

    private static (string Symbol, int Length) ReadNumber(ReadOnlySpan<char> text)
    {
        var isHex = text is [_, 'x' or 'X', ..];
        var start = isHex ? 2 : 1;
        var (end, code) = (start, 0);
        for (; end < text.Length && (isHex ? char.IsAsciiHexDigit(text[end]) : char.IsAsciiDigit(text[end])); end++)
        {
            var digit = text[end] <= '9' ? text[end] - '0' : char.ToLowerInvariant(text[end]) - 'a' + 10;
            code = (code * (isHex ? 16 : 10)) + digit;
        }

        if (end == start)
            return ("&", 0);

        return (SymbolOf(code), text[end..] is [';', ..] ? end + 1 : end);
    }

    private static string SymbolOf(int code)
    {
        if (code is > 0 and < 0x80 or > 0x9F && Rune.IsValid(code))
            return char.ConvertFromUtf32(code);

        // The control codes stand for the characters of Windows-1252.
        return HtmlEntityProvider.GetSymbolFromTable(code) ?? "\uFFFD";
    }

    private static (string Symbol, int Length) ReadName(ReadOnlyMemory<char> rest, Escaping escaping)
    {
        var text = rest.Span;
        var length = 0;
        while (length < Math.Min(text.Length, MaxNameLength) && char.IsAsciiLetterOrDigit(text[length]))
            length++;

        if (text[length..] is [';', ..] && Find(rest[..(length + 1)]) is { } whole)
            return (whole, length + 1);

        // Some old names, such as &copy, need no semicolon. In an attribute they may be a URL's parameters instead.
        for (; length > 0; length--)
        {
            if (Find(rest[..length]) is not { } symbol)
                continue;

            var goesOn = text[length..] is [var next, ..] && (next == '=' || char.IsAsciiLetterOrDigit(next));
            return escaping == Escaping.Attribute && goesOn ? ("&", 0) : (symbol, length);
        }

        return ("&", 0);
    }

    // Most pages use only these few, and so never load AngleSharp's table. Its parser takes "&;" for an ampersand.
    private static string? Find(ReadOnlyMemory<char> name) =>
        name.Span switch
        {
            "amp;" or ";" => "&",
            "lt;" => "<",
            "gt;" => ">",
            "quot;" => "\"",
            "nbsp;" => "\u00A0",
            _ => HtmlEntityProvider.ResolverExtended.GetSymbol(name),
        };
}
