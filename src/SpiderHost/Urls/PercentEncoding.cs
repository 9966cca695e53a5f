using System.Buffers;
using System.Globalization;
using System.Text;
using SpiderHost.Text;

namespace SpiderHost.Urls;

/// <summary>Percent-encoding, and the characters that each part of a URL may hold as they are.</summary>
internal static class PercentEncoding
{
    public static readonly SearchValues<char> Fragment = PrintableExcept("\"<>`");
    public static readonly SearchValues<char> Query = PrintableExcept("\"#<>'");
    public static readonly SearchValues<char> Path = PrintableExcept("\"#<>?`{}");
    public static readonly SearchValues<char> UserInfo = PrintableExcept("\"#<>?`{}/:;=@[\\]^|");
    public static readonly SearchValues<char> FormValue = PrintableExcept("\"#<>?`{}/:;=@[\\]^|$%&+,!'()~");

    public static string Encode(ReadOnlySpan<char> text, SearchValues<char> safe, Encoding? encoding = null)
    {
        if (!text.ContainsAnyExcept(safe))
            return text.ToString();

        encoding = Charsets.ForOutput(encoding);
        var result = new StringBuilder(text.Length + 16);
        while (!text.IsEmpty)
        {
            var lacking = Charsets.IndexOfUnencodable(text, encoding, out var rune);
            foreach (var value in encoding.GetBytes((lacking < 0 ? text : text[..lacking]).ToArray()))
            {
                if (safe.Contains((char)value))
                    result.Append((char)value);
                else
                    result.Append(CultureInfo.InvariantCulture, $"%{value:X2}");
            }
            if (lacking < 0)
                break;

            // A browser sends a character that the page's encoding lacks as an escaped "&#1234;".
            result.Append(CultureInfo.InvariantCulture, $"%26%23{rune.Value}%3B");
            text = text[(lacking + rune.Utf16SequenceLength)..];
        }
        return result.ToString();
    }

    /// <summary>Gives each escape one spelling: letters, digits and "-._~" bare, the rest in upper-case hex.</summary>
    public static string Normalize(string text)
    {
        if (!text.Contains('%'))
            return text;
        var result = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (!Uri.IsHexEncoding(text, i))
            {
                result.Append(text[i]);
                continue;
            }
            var value = (char)byte.Parse(text.AsSpan(i + 1, 2), NumberStyles.HexNumber, CultureInfo.InvariantCulture);
            if (char.IsAsciiLetterOrDigit(value) || value is '-' or '.' or '_' or '~')
                result.Append(value);
            else
                result.Append(CultureInfo.InvariantCulture, $"%{(int)value:X2}");
            i += 2;
        }
        return result.ToString();
    }

    private static SearchValues<char> PrintableExcept(string escaped)
    {
        var safe = new StringBuilder();
        for (var character = '!'; character <= '~'; character++)
        {
            if (!escaped.Contains(character))
                safe.Append(character);
        }
        return SearchValues.Create(safe.ToString());
    }
}
