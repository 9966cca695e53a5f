using System.Globalization;
using System.Text;

namespace SpiderHost.Sites;

/// <summary>
/// Turns the digits, symbols and spaces of any script into ASCII ones, so that one pattern reads them all.
/// </summary>
internal static class PlainCharacters
{
    public static string Of(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '\u00ac') && !text.Contains('\u00a0'))
            return text;
        var plain = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            // Marks of direction, soft hyphens and joiners cannot be seen.
            if (char.GetUnicodeCategory(character) != UnicodeCategory.Format)
                plain.Append(Of(character));
        }
        return plain.ToString();
    }

    public static char Of(char character) =>
        character switch
        {
            '\u2212' or '\u2010' or '\u2011' or '\u2013' or '\uff0d' => '-',
            '\u2019' => '\'',
            '\u066b' or '\uff0e' => '.',
            '\u066c' or '\u060c' or '\uff0c' => ',',
            '\uff1a' => ':',
            '\uff0f' => '/',
            _ when char.IsDigit(character) => (char)('0' + (int)char.GetNumericValue(character)),
            _ when char.IsWhiteSpace(character) => ' ',
            _ => character,
        };
}
