using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>The places where an article's date and author may be written.</summary>
internal sealed class Byline(PageOutline outline, int headline, int root)
{
    private const int MaxLineLength = 120;
    private const int NodesNearby = 60;
    private const int NodesAfterHeadline = 600;
    private const int ProseAfterHeadline = 700;

    public PageOutline Outline => outline;

    /// <summary>
    /// The nodes after the headline until the text is well under way, then those just before the headline, and
    /// then those around the text's end. Comments and teasers have dates and authors of their own, and are left out.
    /// </summary>
    public List<int> Nodes => field ??= FindNodes();

    private int Start => headline == PageTree.None ? root : headline;

    /// <summary>True for a short block, and for short text that stands loose among the blocks of a long one.</summary>
    public bool IsLine(int node)
    {
        var (own, tree) = (outline[node], outline.Tree);
        if (own.Text is < 3 or > MaxLineLength || (headline != PageTree.None && tree.Holds(headline, node)))
            return false;
        if (!tree.IsText(node))
            return tree.End(node) - node < NodesNearby && (own.OwnText > 0 || own.Role != ElementRole.None);
        var block = tree.Parent(node);
        while (block > 0 && !outline[block].IsBlock)
            block = tree.Parent(block);
        return outline[block].Text > MaxLineLength && outline[block].OwnText < MaxLineLength;
    }

    public string TextOf(int node) =>
        outline.Tree.IsText(node)
            ? ReadableText.Collapse(outline.Tree.StringValue(node))
            : ReadableText.Of(outline.Tree, node, (_, inner) => outline[inner].Role == ElementRole.NotText);

    private static IEnumerable<int> Range(int from, int to) => Enumerable.Range(from, Math.Max(0, to - from));

    private List<int> FindNodes()
    {
        var tree = outline.Tree;
        var (end, prose, rootEnd) = (Start, 0, tree.End(root));
        for (; end < Math.Min(Start + NodesAfterHeadline, rootEnd) && prose < ProseAfterHeadline; end++)
            prose += end > root ? outline[end].OwnProse : 0;
        return
        [
            .. Range(Start, end)
                .Concat(Range(Math.Max(1, Start - NodesNearby), Start).Reverse())
                .Concat(Range(Math.Max(end, rootEnd - NodesNearby), Math.Min(rootEnd + NodesNearby, tree.End(0))))
                .Where(node => (tree.Name(node) is not null || outline[node].Text > 0) && !IsForeign(node)),
        ];
    }

    private bool IsForeign(int node)
    {
        for (var tree = outline.Tree; node > 0 && !tree.Holds(node, Start); node = tree.Parent(node))
        {
            // Far from the headline, a date beside a link is that of the page which the link leads to.
            var isQuoted = tree.Name(node) is "nav" or "blockquote" or "figure" or "pre";
            var isOtherPage =
                outline[node].Role is ElementRole.Teaser || (outline[node].HasLinkedHeading && node > root);
            if (isQuoted || isOtherPage || outline[node].Role == ElementRole.Comments)
                return true;
        }

        return false;
    }
}
