using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Tables;

/// <summary>
/// Recognises labels that stand side by side above their values, in a table's row or in any other block. There, what
/// follows a label is the next label.
/// </summary>
internal static partial class LabelRows
{
    private const int MaxLabels = 64;

    public static bool HoldsLabels(PageTree tree, int row)
    {
        if (tree.IsXml || CellsOf(tree, row) is not { Count: > 1 } cells)
            return false;
        var isTable = tree.Name(row) == "tr";
        if (isTable && (tree.Name(tree.Parent(row)) == "thead" || AreTitles(tree, cells)))
            return true;
        // The usual row of a label and its value is told without the layout of its table.
        if (isTable && cells is [var label, var value] && tree.Name(label) == "th" && tree.Name(value) == "td")
            return false;

        if (
            RowAt(tree, row, 1) is not (not PageTree.None and var next)
            || CellsOf(tree, next) is var below && below.Count != cells.Count
        )
            return false;
        if (
            AreAlike(tree, cells)
            && cells.TrueForAll(cell => IsStyledAsLabel(tree, cell))
            && !below.Exists(cell => IsStyledAsLabel(tree, cell))
        )
            return !cells.Exists(cell => IsMeasure(tree, cell));

        // Read across, the next row would have a number where its label should be.
        return !IsStyledAsLabel(tree, cells[0])
            && !cells.Exists(cell =>
                ReadableText.Of(tree, cell) is var text && (text is "" or ":" || text.Any(char.IsDigit))
            )
            && below.Where((_, index) => index % 2 == 0 && index < below.Count - 1).Any(cell => IsMeasure(tree, cell));
    }

    /// <summary>True for the row of values under a row of labels.</summary>
    public static bool HoldsValues(PageTree tree, int row) =>
        RowAt(tree, row, -1) is not PageTree.None and var above
        && HoldsLabels(tree, above)
        && ValueRowOf(tree, above) == row;

    /// <summary>
    /// What stands under a label. Nothing does if several rows follow, as it would be only one of many.
    /// </summary>
    public static List<Selector> ValuesUnder(NodeSelector label)
    {
        var (tree, row) = (label.Tree, label.Tree.Parent(label.Node));
        if (ValueRowOf(tree, row) is not (not PageTree.None and var values))
            return [];
        if (tree.Name(row) == "tr" && TableColumns.Around(tree, row) is var (table, _))
            return [.. table.CellsUnder(label.Node, values).Select(cell => label.At(cell))];
        var place = CellsOf(tree, row).IndexOf(label.Node);
        return [.. CellsOf(tree, values).Where((_, index) => index == place).Select(cell => label.At(cell))];
    }

    /// <summary>True for a short value that starts with a number, such as "5 kg" or "$12".</summary>
    public static bool IsMeasure(PageTree tree, int cell) => Measure().IsMatch(ReadableText.Visible(tree, cell));

    private static int ValueRowOf(PageTree tree, int row)
    {
        var (next, afterNext) = (RowAt(tree, row, 1), RowAt(tree, row, 2));
        var isOneOfMany =
            afterNext != PageTree.None && CellsOf(tree, afterNext).Count > 1 && !HoldsLabels(tree, afterNext);
        return isOneOfMany || next == PageTree.None || AreTitles(tree, CellsOf(tree, next)) ? PageTree.None : next;
    }

    // A table's corner cell may be blank.
    private static bool AreTitles(PageTree tree, List<int> cells) =>
        cells.Count(cell => tree.Name(cell) == "th") > 1
        && tree.Name(cells[^1]) == "th"
        && cells.TrueForAll(cell => tree.Name(cell) == "th" || ReadableText.Of(tree, cell).Length == 0);

    private static int RowAt(PageTree tree, int row, int distance)
    {
        if (tree.Name(row) == "tr")
            return TableColumns.Around(tree, row)?.Table.RowAt(row, distance) ?? PageTree.None;
        var other = row;
        for (var step = 0; step < distance && other != PageTree.None; step++)
            other = tree.NextElement(other);
        return distance > 0 && other != PageTree.None && tree.Name(other) == tree.Name(row) ? other : PageTree.None;
    }

    /// <summary>The elements of a block that has no text of its own between them.</summary>
    private static List<int> CellsOf(PageTree tree, int row)
    {
        var cells = new List<int>();
        for (var child = tree.FirstChild(row); child != PageTree.None; child = tree.NextSibling(child))
        {
            if (cells.Count == MaxLabels || (tree.IsText(child) && !tree.StringValue(child).AsSpan().IsWhiteSpace()))
                return [];
            if (tree.Name(child) is not null)
                cells.Add(child);
        }
        return cells;
    }

    // In "<b>Colour:</b> <b>red</b>" both are bold, but only one is a label.
    private static bool AreAlike(PageTree tree, List<int> cells) =>
        cells.Select(cell => (tree.Name(cell), ReadableText.Of(tree, cell) is [.., ':' or '：'])).Distinct().Count()
        == 1;

    private static bool IsStyledAsLabel(PageTree tree, int cell)
    {
        var text = ReadableText.Of(tree, cell);
        bool IsBold(int element) =>
            tree.Name(element) is "b" or "strong" or "th" or "label" && ReadableText.Of(tree, element) == text;
        return text is [_, .., ':' or '：']
            || IsBold(cell)
            || tree.ChildElements(cell).Any(IsBold)
            || (tree.Attribute(cell, "class") is { } names && LabelClass().IsMatch(names));
    }

    [GeneratedRegex("head|title|label", RegexOptions.IgnoreCase)]
    private static partial Regex LabelClass();

    [GeneratedRegex(@"^[\p{Sc}+-]? ?[0-9][0-9.,]*(?: [0-9]{3})*(?: \S{1,5}|[%\p{Sc}]|\p{Ll}{1,3})?$")]
    private static partial Regex Measure();
}
