using System.Text;

namespace SpiderHost.Trees.Scanning;

/// <summary>Finds the end of an element that holds no markup, such as a script, a style or a title.</summary>
internal static class RawText
{
    /// <summary>How far it is to the element's end tag.</summary>
    public static int LengthOf(ReadOnlySpan<byte> html, string name) =>
        name == "script" ? ScriptLength(html) : TextLength(html, name);

    private static int TextLength(ReadOnlySpan<byte> html, string name)
    {
        for (var at = Find(html, 0, "</"u8); ; at = Find(html, at + 2, "</"u8))
        {
            if (StartsWithName(html[(at + 2)..], name))
                return at;

            // AngleSharp puts the name of any other end tag here into lower case.
            if (html[(at + 2)..].TrimStart("abcdefghijklmnopqrstuvwxyz"u8) is [>= (byte)'A' and <= (byte)'Z', ..])
                throw new UnusualHtmlException("an end tag in capitals within raw text");
        }
    }

    // Between <!-- and -->, a script may write out another script, whose end tag then does not end the outer one.
    private static int ScriptLength(ReadOnlySpan<byte> html)
    {
        var (isInComment, isInInnerScript) = (false, false);
        for (int last = 0, at = Find(html, 0, "<"u8); ; last = at, at = Find(html, at + 1, "<"u8))
        {
            if (isInComment && html[last..at].IndexOf("-->"u8) >= 0)
                (isInComment, isInInnerScript) = (false, false);

            var rest = html[(at + 1)..];
            if (rest is [(byte)'/', ..] && StartsWithName(rest[1..], "script"))
            {
                if (!isInInnerScript)
                    return at;

                isInInnerScript = false;
            }
            else if (isInComment)
            {
                isInInnerScript |= StartsWithName(rest, "script");
            }
            else
            {
                isInComment = rest.StartsWith("!--"u8);
            }
        }
    }

    private static bool StartsWithName(ReadOnlySpan<byte> html, string name) =>
        html.Length > name.Length
        && HtmlScanner.EndsTagName(html[name.Length])
        && Ascii.EqualsIgnoreCase(html[..name.Length], name);

    private static int Find(ReadOnlySpan<byte> html, int start, ReadOnlySpan<byte> mark) =>
        html[start..].IndexOf(mark) is >= 0 and var at
            ? start + at
            : throw new UnusualHtmlException("a script, style or title that never ends");
}
