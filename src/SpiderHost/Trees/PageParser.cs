namespace SpiderHost.Trees;

/// <summary>Chooses between XML and HTML by what the text holds, because servers mislabel both.</summary>
internal static class PageParser
{
    public static PageTree Parse(
        string text,
        string? contentType = null,
        TreeChoice? choice = null,
        Action? onBrokenXml = null
    )
    {
        if (LooksLikeXml(text, contentType))
        {
            if (XmlTreeParser.TryParse(text) is { } tree)
                return tree;
            onBrokenXml?.Invoke();
            if (XmlTreeParser.TryRepairFeed(text) is { } feed)
                return feed;
        }
        return (choice ?? new TreeChoice()).Parse(text);
    }

    private static bool LooksLikeXml(string text, string? contentType)
    {
        var start = text.AsSpan().TrimStart();
        start = start[..Math.Min(start.Length, 1024)];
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
