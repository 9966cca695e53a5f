using System.Globalization;
using System.Runtime.CompilerServices;
using AngleSharp.Dom;
using SpiderHost.Selectors;

namespace SpiderHost.Sites;

/// <summary>A table laid out as a browser does, with colspan and rowspan, so that a row's cell can be found by its title.</summary>
internal sealed class TableColumns
{
    private const int MaxColumns = 1000;

    // A table with no th may have a caption row or two above its titles.
    private const int PlainTitleRows = 3;

    private static readonly ConditionalWeakTable<IElement, TableColumns> Tables = [];

    private readonly Dictionary<int, List<Cell>> _rows = [];
    private readonly Dictionary<string, List<Cell>> _titles = [];
    private readonly Dictionary<string, List<Cell>> _plainTitles = [];

    private TableColumns(PageTree tree, int table)
    {
        foreach (var section in tree.ChildElements(table))
        {
            var spanning = new List<(Cell Cell, int RowsLeft)>();
            foreach (var row in tree.ChildElements(section).Where(row => tree.Name(row) == "tr"))
                AddRow(tree, row, spanning);
        }
    }

    public static List<Selector> Find(Selector line, string title)
    {
        if (line is not NodeSelector { Tree: var tree } start || tree.Closest(start.Node, "tr") is not (not PageTree.None and var row)
            || tree.Closest(row, "table") is not (not PageTree.None and var table))
        {
            return [];
        }
        var columns = Tables.GetValue(tree.Element(table)!, _ => new TableColumns(tree, table));
        var key = Labels.Key(title);
        var heading = NearestAbove(columns._titles.GetValueOrDefault(key), row) ?? NearestAbove(columns._plainTitles.GetValueOrDefault(key), row);
        return heading is null || !columns._rows.TryGetValue(row, out var cells)
            ? []
            : [.. cells.Where(cell => cell.Start < heading.End && heading.Start < cell.End).Select(cell => start.At(cell.Node))];
    }

    /// <summary>True for a row of titles only, which is never a line.</summary>
    public static bool IsHeadingRow(Selector line) => line is NodeSelector { Tree: var tree, Node: var row } && tree.Name(row) == "tr"
        && (tree.Name(tree.Parent(row)) == "thead" || !tree.ChildElements(row).Any(cell => tree.Name(cell) == "td"));

    // Titles may be repeated further down, even in another order.
    private static Cell? NearestAbove(List<Cell>? headings, int row)
    {
        var nearest = headings?.FindLast(heading => heading.Row < row);
        return nearest is null ? null : headings!.Find(heading => heading.Row == nearest.Row);
    }

    private static int Span(IElement cell, string name) =>
        int.TryParse(cell.GetAttribute(name), CultureInfo.InvariantCulture, out var span) && span >= 0 ? span : 1;

    private void AddRow(PageTree tree, int row, List<(Cell Cell, int RowsLeft)> spanning)
    {
        var fromAbove = spanning.ConvertAll(each => each.Cell);
        var cells = _rows[row] = [.. fromAbove];
        for (var i = 0; i < spanning.Count; i++)
            spanning[i] = (spanning[i].Cell, spanning[i].RowsLeft - 1);
        spanning.RemoveAll(each => each.RowsLeft == 0);

        var own = tree.ChildElements(row).Where(node => tree.Name(node) is "td" or "th").ToList();
        var isHeading = tree.Name(tree.Parent(row)) == "thead" || own.TrueForAll(node => tree.Name(node) == "th" || ReadableText.Of(tree, node).Length == 0);
        var titles = isHeading ? _titles : _rows.Count <= PlainTitleRows ? _plainTitles : null;
        var column = 0;
        foreach (var node in own)
        {
            while (fromAbove.Find(above => above.Start <= column && column < above.End) is { } occupied)
                column = occupied.End;
            if (column >= MaxColumns)
                break;
            var cell = new Cell(node, row, column, column += Math.Clamp(Span(tree.Element(node)!, "colspan"), 1, MaxColumns));
            cells.Add(cell);

            // A rowspan of 0 reaches to the end of its section.
            if (Span(tree.Element(node)!, "rowspan") is not 1 and var rows)
                spanning.Add((cell, rows - 1));
            if (titles is not null && Labels.Key(ReadableText.Of(tree, node)) is var key && !titles.TryAdd(key, [cell]))
                titles[key].Add(cell);
        }
        cells.Sort((one, other) => one.Start - other.Start);
    }

    private sealed record Cell(int Node, int Row, int Start, int End);
}
