using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>The places where an article's date and author may be written.</summary>
internal static class Byline
{
    private const int NodesBefore = 60;
    private const int NodesAfter = 600;
    private const int ProseAfter = 700;

    /// <summary>
    /// The elements after the headline until the text is well under way, then those just before the headline, and
    /// then those around the text's end. Comments and teasers have dates and authors of their own, and are left out.
    /// </summary>
    public static List<int> Elements(PageOutline outline, int headline, int root)
    {
        var tree = outline.Tree;
        var start = headline == PageTree.None ? root : headline;
        var (end, prose) = (start, 0);
        for (; end < Math.Min(start + NodesAfter, tree.End(0)) && prose < ProseAfter; end++)
            prose += tree.Holds(root, end) && end != root ? outline[end].OwnProse : 0;

        IEnumerable<int> Range(int from, int to) => Enumerable.Range(from, Math.Max(0, to - from));
        var rootEnd = tree.End(root);
        return
        [
            .. Range(start, end)
                .Concat(Range(Math.Max(1, start - NodesBefore), start).Reverse())
                .Concat(Range(Math.Max(end, rootEnd - NodesBefore), Math.Min(rootEnd + NodesBefore, tree.End(0))))
                .Where(node => tree.Name(node) is not null && !IsForeign(outline, node, start)),
        ];
    }

    private static bool IsForeign(PageOutline outline, int node, int start)
    {
        for (var tree = outline.Tree; node > 0 && !tree.Holds(node, start); node = tree.Parent(node))
        {
            var isAside = tree.Name(node) is "nav" or "blockquote" or "figure" or "pre";
            if (isAside || outline[node].Role is ElementRole.Teaser or ElementRole.Comments)
                return true;
        }

        return false;
    }
}
