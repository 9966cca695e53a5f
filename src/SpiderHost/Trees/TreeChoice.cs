using SpiderHost.Trees.Building;

namespace SpiderHost.Trees;

/// <summary>
/// Picks the tree for a crawl's HTML. A light tree that then needs the DOM costs both, so where that is usual for a
/// site or a spider, pages go straight to the DOM.
/// </summary>
internal sealed class TreeChoice
{
    // A crawl's first pages are listings, which say little about the rest.
    private const int Allowance = 32;

    private long _light;
    private long _parsedTwice;

    public PageTree Parse(string html)
    {
        if (Volatile.Read(ref _parsedTwice) > Allowance + (Volatile.Read(ref _light) / 3))
            return HtmlTreeParser.Parse(html);
        Interlocked.Increment(ref _light);
        return (PageTree?)LightTreeParser.TryParse(html, () => Interlocked.Increment(ref _parsedTwice))
            ?? HtmlTreeParser.Parse(html);
    }
}
