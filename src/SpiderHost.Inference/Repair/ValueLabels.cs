using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>Finds what a page calls a value.</summary>
internal static class ValueLabels
{
    private const int MaxLength = 40;
    private const int MaxNodesBack = 30;
    private const int MaxCells = 60;

    public static string Of(PageTree tree, int element, bool isOwnText)
    {
        if (TitleOf(tree, tree.Closest(element, "td")) is { Length: > 0 } title)
            return title;
        if (isOwnText && tree.ChildElements(element).FirstOrDefault() is > 0 and var first && IsShort(tree, first))
            return ReadableText.Of(tree, first);
        var outline = Outline.Of(tree);
        for (var node = element - 1; node > Math.Max(0, element - MaxNodesBack); node--)
        {
            if (tree.IsText(node) && outline.Text(node) > 1)
                return IsShort(tree, node) ? ReadableText.Collapse(tree.StringValue(node)) : "";
        }
        return "";
    }

    /// <summary>The title of a cell's column, or null.</summary>
    public static string? TitleOf(PageTree tree, int cell) => TitlesAbove(tree, cell).LastOrDefault();

    /// <summary>The short texts above a cell in its table's rows of titles, from the top.</summary>
    public static IEnumerable<string> TitlesAbove(PageTree tree, int cell, bool acceptsPlainRows = false)
    {
        if (cell == PageTree.None || Sites.Tables.TableColumns.Around(tree, cell) is not var (columns, row))
            yield break;
        var (table, above) = (tree.Closest(row, "table"), PageTree.None);
        for (
            var count = 0;
            count < 3 && (above = tree.NextNamed("tr", Math.Max(table, above + 1), row)) != PageTree.None;
            count++
        )
        {
            var cells = tree.ChildElements(above).Take(MaxCells).ToList();
            if (
                cells.Count < 2
                || !(
                    acceptsPlainRows
                    || cells.TrueForAll(each => tree.Name(each) == "th")
                    || tree.Name(tree.Parent(above)) == "thead"
                )
            )
                continue;
            foreach (
                var title in cells.Where(title => IsShort(tree, title) && columns.CellsUnder(title, row).Contains(cell))
            )
                yield return ReadableText.Visible(tree, title);
        }
    }

    private static bool IsShort(PageTree tree, int node) => Outline.Of(tree).Text(node) is > 0 and <= MaxLength;
}
