using SpiderHost.Inference.Listings;
using SpiderHost.Inference.Markup;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Details;

/// <summary>
/// Tells a listing from a page about one thing, which has lists too: of related things, comments or steps.
/// </summary>
internal static class RecordPages
{
    /// <summary>True if the page is there to show this list.</summary>
    public static bool IsListing(Response page, LineList list, bool hasPager)
    {
        var tree = page.Tree;
        if (tree.IsXml)
            return true;
        var (prose, other) = TextBeside(tree, list);
        var share = (double)list.Text / Math.Max(1, list.Text + other);
        var isTable = tree.Name(list.Lines[0].Head.Node) == "tr" && list.Places > 2;
        var isIndex = list.Titled > 0.7 || isTable;
        var declared =
            (StructuredFields.TypeOf(page) is null ? 0 : 2)
            + (page.OpenGraph()["og:type"] is "article" or "product" or "og:product" ? 1 : 0);
        var isProse =
            tree.Name(list.Lines[0].Head.Node) is var name && (name is "p" or "figure" || Outline.IsHeading(name));
        (bool Holds, double Weight)[] signs =
        [
            (hasPager, 1.5),
            (isIndex, 1),
            (list.Linked < 0.7 && !isTable, -0.5),
            (!isIndex && (list.Places < 2 || IsOfLabels(list)), -4),
            (!isIndex && isProse, -3),
            (!isIndex && declared > 0, -2.5),
            (list.Weight < 0.5, -1),
            (prose > 1000 && (prose > list.Text / 2 || declared > 1), -1.5),
            (HasTitleInUrl(page), -1),
        ];
        return Math.Min(Math.Log2(list.Score / 16), 2)
                + (4 * (share - 0.35))
                - declared
                + signs.Where(sign => sign.Holds).Sum(sign => sign.Weight)
            > 0;
    }

    private static bool HasTitleInUrl(Response page) =>
        page.Url.Split('?')[0].Split('/').Skip(3).Any(part => part.Count(character => character is '-' or '_') >= 3);

    private static bool IsOfLabels(LineList list) =>
        list.Lines.Share(line =>
            line.Tree.Name(line.Head.Node) == "dt"
            || (
                line.Tree.Name(line.Head.Node) == "tr"
                && list.Places == 2
                && line.Tree.ChildElements(line.Head.Node).Any(cell => line.Tree.Name(cell) == "th")
            )
        ) > 0.8;

    /// <summary>
    /// How much of the page's content is outside the list, and how much of that is in long runs of text.
    /// </summary>
    private static (int Prose, int All) TextBeside(PageTree tree, LineList list)
    {
        var (outline, regions) = (Outline.Of(tree), Regions.Of(tree));
        var (prose, all) = (0, 0);
        for (var node = 1; node < tree.End(0); node++)
        {
            if (
                !tree.IsText(node)
                || outline.Text(node) == 0
                || list.Holds(node)
                || !regions.IsContent(tree.Parent(node))
            )
                continue;
            // Links beside a list are mostly menus and filters.
            all += outline.LinkText(node) > 0 ? outline.Text(node) / 3 : outline.Text(node);
            prose += outline.Text(node) > 80 && outline.LinkText(node) == 0 ? outline.Text(node) : 0;
        }
        return (prose, all);
    }
}
