using SpiderHost.Urls;

namespace SpiderHost.Formatting;

/// <summary>Makes the destinations of one text's links and images. Null means that there is to be no link.</summary>
internal sealed class MarkdownUrls(Response page)
{
    // A long base URL is repeated in each relative link, and a link around blocks in each of those.
    private const int MaxCharacters = 16_000_000;

    private long _spent;

    public string? OfImage(string? source) => _spent > MaxCharacters ? null : Escape(page.UrlJoin(source), uses: 1);

    /// <summary>Only the schemes that can run no code are kept.</summary>
    /// <param name="link">The link as the page wrote it.</param>
    /// <param name="uses">How often it may be written.</param>
    public string? OfLink(string? link, int uses)
    {
        if (link is null || _spent > MaxCharacters)
            return null;
        var url = page.UrlJoin(link) ?? (UrlParser.SchemeOf(link) is "mailto" or "tel" or "ftp" ? link.Trim() : null);
        return Escape(url, uses);
    }

    private string? Escape(string? url, int uses) =>
        url is null || (_spent += (long)url.Length * uses) > MaxCharacters ? null : MarkdownEscapes.Url(url);
}
