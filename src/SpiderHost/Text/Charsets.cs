using System.Text;
using AngleSharp.Text;

namespace SpiderHost.Text;

/// <summary>Encodings under the labels that the Encoding standard gives them.</summary>
internal static class Charsets
{
    static Charsets() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Windows1252 => Encoding.GetEncoding(1252);

    /// <summary>Text as its UTF-8 bytes, one character each, which is how headers and cookies are held.</summary>
    public static string AsLatin1(string text) => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    public static string FromLatin1(string bytes) => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(bytes));

    /// <summary>Null for a label that means nothing.</summary>
    public static Encoding? Find(string? label) =>
        label?.Trim().ToLowerInvariant() switch
        {
            null or "" => null,
            "utf-8" or "utf8" => Encoding.UTF8,
            "x-user-defined" => Windows1252,
            "euc-kr" or "ks_c_5601-1987" or "windows-949" or "cp949" => Encoding.GetEncoding(949),
            "gbk" or "gb2312" or "x-gbk" or "gb18030" => Encoding.GetEncoding(54936),
            "euc-jp" or "x-euc-jp" => Encoding.GetEncoding(51932),
            var name => TextEncoding.IsSupported(name) ? TextEncoding.Resolve(name) : null,
        };

    /// <summary>The encoding of what a page sends back in a query or a form, which is never UTF-16.</summary>
    public static Encoding ForOutput(Encoding? page) =>
        page is null or UnicodeEncoding or UTF32Encoding ? Encoding.UTF8 : page;

    public static int IndexOfUnencodable(ReadOnlySpan<char> text, Encoding encoding, out Rune rune)
    {
        rune = default;
        if (encoding is UTF8Encoding)
            return -1;
        for (var index = 0; index < text.Length; index += rune.Utf16SequenceLength)
        {
            Rune.DecodeFromUtf16(text[index..], out rune, out _);
            if (!rune.IsAscii && encoding.GetString(encoding.GetBytes(rune.ToString())) != rune.ToString())
                return index;
        }
        return -1;
    }
}
