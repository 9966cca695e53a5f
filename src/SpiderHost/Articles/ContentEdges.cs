using SpiderHost.Formatting;
using SpiderHost.Selectors;

namespace SpiderHost.Articles;

/// <summary>
/// Finds the blocks at the start and the end of an article's element that are not yet, or no more, its text.
/// </summary>
internal static class ContentEdges
{
    private const int MaxBylineLength = 150;
    private const int MaxBylineBlocks = 8;

    /// <param name="outline">The page.</param>
    /// <param name="blocks">The element's blocks that have text of their own, in order.</param>
    /// <param name="headline">The headline's element.</param>
    public static List<int> Of(PageOutline outline, List<int> blocks, int headline)
    {
        var prose = blocks.Sum(block => outline[block].OwnProse);
        var leaves = blocks.FindAll(block => outline[block].OwnText == outline[block].Text);
        var before = leaves.TakeWhile(block => outline.Tree.End(block) <= headline).ToList();
        if (before.Sum(block => outline[block].OwnProse) * 4 > prose)
            before.Clear();
        return [.. before, .. Bylines(outline, leaves[before.Count..]), .. Appendages(outline, blocks, prose)];
    }

    private static IEnumerable<int> Bylines(PageOutline outline, List<int> blocks) =>
        blocks
            .Take(MaxBylineBlocks)
            .TakeWhile(block =>
                outline[block].Text < MaxBylineLength
                && outline.Tree.Name(block) is "p" or "div" or "li" or "address" or "h4" or "h5" or "h6"
            )
            .Where(block => Notices.IsByline(ReadableText.Of(outline.Tree, block)));

    /// <summary>
    /// All from a late heading such as "Related posts", and headings at the very end, whose sections have been dropped.
    /// </summary>
    private static IEnumerable<int> Appendages(PageOutline outline, List<int> blocks, int prose)
    {
        var (tree, end, after) = (outline.Tree, blocks.Count, 0);
        for (var at = blocks.Count - 1; at > 0 && after * 3 < prose; at--)
        {
            var block = blocks[at];
            if (outline[block].OwnText > 0 && outline[block].OwnText < outline[block].Text)
                break;
            var isLast = at == end - 1 && Layout.HeadingLevel(tree.Name(block)) > 0;
            if (isLast || (outline[block].Text < 60 && Notices.StartsAppendage(ReadableText.Of(tree, block))))
                end = at;
            after += outline[block].Prose;
        }

        return blocks[end..];
    }
}
