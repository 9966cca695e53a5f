using System.Text;
using System.Text.Unicode;
using SpiderHost.Text;
using SpiderHost.Trees.Scanning;

namespace SpiderHost.Trees;

/// <summary>Chooses between XML and HTML by what the text holds, because servers mislabel both.</summary>
internal static class PageParser
{
    public static PageTree Parse(string text) => Parse(Encoding.UTF8.GetBytes(text), Encoding.UTF8);

    public static PageTree Parse(
        ReadOnlyMemory<byte> body,
        Encoding encoding,
        string? contentType = null,
        Action? onBrokenXml = null
    )
    {
        var utf8 = ToUtf8(body, encoding);
        if (LooksLikeXml(utf8.Span, contentType))
        {
            var text = Encoding.UTF8.GetString(utf8.Span);
            if (XmlTreeParser.TryParse(text) is { } tree)
                return tree;

            onBrokenXml?.Invoke();
            if (XmlTreeParser.TryRepairFeed(text) is { } feed)
                return feed;
        }

        return FastHtmlParser.TryParse(utf8, out _)
            ?? new PageDom(HtmlTreeParser.Parse(Encoding.UTF8.GetString(utf8.Span)), isXml: false).ToTree();
    }

    private static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> body, Encoding encoding) =>
        encoding is UTF8Encoding
            ? EncodingSniffer.WithoutPreamble(body, encoding)
            : Encoding.UTF8.GetBytes(EncodingSniffer.Decode(body.Span, encoding));

    private static bool LooksLikeXml(ReadOnlySpan<byte> utf8, string? contentType)
    {
        utf8 = utf8.TrimStart(" \t\r\n"u8);
        Span<char> buffer = stackalloc char[1024];
        Utf8.ToUtf16(utf8, buffer, out _, out var length);
        ReadOnlySpan<char> start = buffer[..length].TrimStart();
        if (
            start.Contains("<html", StringComparison.OrdinalIgnoreCase)
            || start.Contains("<!DOCTYPE html", StringComparison.OrdinalIgnoreCase)
        )
        {
            // A feed may carry HTML in its first entry.
            return start.IndexOf("<![CDATA[") is >= 0 and var data
                && !start[..data].Contains("<html", StringComparison.OrdinalIgnoreCase);
        }
        return start.StartsWith("<?xml")
            || start.StartsWith("<rss")
            || start.StartsWith("<feed")
            || start.StartsWith("<urlset")
            || (
                contentType?.Contains("xml", StringComparison.OrdinalIgnoreCase) == true
                && !contentType.Contains("html", StringComparison.OrdinalIgnoreCase)
            );
    }
}
