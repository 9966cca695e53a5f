using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.CompilerServices;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites;

/// <summary>
/// A table laid out as a browser does, with colspan and rowspan, so that a row's cell can be found by its title.
/// </summary>
internal sealed class TableColumns
{
    private const int MaxColumns = 1000;

    // A table with no th may have a caption row or two above its titles.
    private const int MaxPlainTitleRows = 3;

    private static readonly ConditionalWeakTable<PageTree, ConcurrentDictionary<int, TableColumns>> Tables = [];

    private readonly Dictionary<int, List<Cell>> _rows = [];
    private readonly HashSet<int> _headingRows = [];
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
        if (line is not NodeSelector start || Around(start.Tree, start.Node) is not var (columns, row))
            return [];
        var key = Labels.Key(title);
        var heading = NearestAbove(columns._titles.GetValueOrDefault(key), row)
            ?? NearestAbove(columns._plainTitles.GetValueOrDefault(key), row);
        return heading is null ? [] : columns.CellsIn(row, heading, start);
    }

    /// <summary>
    /// True for a row of titles, which is never a line. Plain cells are titles if a field names one of them.
    /// </summary>
    public static bool IsHeadingRow(Selector line, IEnumerable<string> wantedTitles)
    {
        if (line is not NodeSelector { Tree: var tree } || tree.Name(line.Node) != "tr")
            return false;
        if (Around(tree, line.Node) is not var (columns, row))
            return false;
        if (columns._headingRows.Contains(row))
            return true;
        return wantedTitles
            .Select(Labels.Key)
            .Any(key =>
                !columns._titles.ContainsKey(key) && columns._plainTitles.GetValueOrDefault(key)?[0].Row == row
            );
    }

    /// <summary>True within a table of one row of titles and one row of values.</summary>
    public static bool IsOneRecord(PageTree tree, int cell) =>
        Around(tree, cell) is ({ _rows.Count: 2, _headingRows.Count: 1 } columns, _)
        && columns._rows[columns._headingRows.First()].Count > 1;

    public static List<Selector> CellsUnder(NodeSelector title) =>
        IsOneRecord(title.Tree, title.Node)
        && Around(title.Tree, title.Node) is var (columns, row)
        && columns._headingRows.Contains(row)
        && columns._rows[row].Find(cell => cell.Node == title.Node) is { } heading
            ? columns.CellsIn(columns._rows.Keys.First(other => other != row), heading, title)
            : [];

    private static (TableColumns Columns, int Row)? Around(PageTree tree, int node) =>
        !tree.IsXml
        && tree.Closest(node, "tr") is not PageTree.None and var row
        && tree.Closest(row, "table") is not PageTree.None and var table
            ? (Tables.GetOrCreateValue(tree).GetOrAdd(table, _ => new TableColumns(tree, table)), row)
            : null;

    private List<Selector> CellsIn(int row, Cell heading, NodeSelector page) =>
        [
            .. _rows
                .GetValueOrDefault(row, [])
                .Where(cell => cell.Start < heading.End && heading.Start < cell.End)
                .Select(cell => page.At(cell.Node)),
        ];

    // Below the first data, a row of th cells may be data too, such as a subtotal. Titles there repeat earlier ones.
    private bool IsHeading(PageTree tree, int row, List<int> cells)
    {
        if (tree.Name(tree.Parent(row)) == "thead")
            return true;
        if (!cells.TrueForAll(cell => tree.Name(cell) == "th" || ReadableText.Of(tree, cell).Length == 0))
            return false;
        return cells.Count == 0
            || (
                cells.Exists(cell => tree.Name(cell) == "th")
                && (
                    cells.Count == 1
                    || _headingRows.Count == _rows.Count - 1
                    || (_titles.Count < 2 && _rows.Count <= MaxPlainTitleRows)
                    || cells.Exists(cell =>
                        Labels.Key(ReadableText.Of(tree, cell)) is { Length: > 0 } key && _titles.ContainsKey(key)
                    )
                )
            );
    }

    // Titles may be repeated further down, even in another order.
    private static Cell? NearestAbove(List<Cell>? headings, int row)
    {
        var nearest = headings?.FindLast(heading => heading.Row < row);
        return nearest is null ? null : headings!.Find(heading => heading.Row == nearest.Row);
    }

    private static int Span(PageTree tree, int cell, string name) =>
        int.TryParse(tree.Attribute(cell, name), CultureInfo.InvariantCulture, out var span) && span >= 0 ? span : 1;

    private void AddRow(PageTree tree, int row, List<(Cell Cell, int RowsLeft)> spanning)
    {
        var fromAbove = spanning.ConvertAll(each => each.Cell);
        List<Cell> cells = [.. fromAbove];
        _rows[row] = cells;
        for (var i = 0; i < spanning.Count; i++)
            spanning[i] = (spanning[i].Cell, spanning[i].RowsLeft - 1);
        spanning.RemoveAll(each => each.RowsLeft == 0);

        var own = tree.ChildElements(row).Where(node => tree.Name(node) is "td" or "th").ToList();
        Dictionary<string, List<Cell>>? titles = null;
        if (IsHeading(tree, row, own) && _headingRows.Add(row))
            titles = _titles;
        else if (_rows.Count <= MaxPlainTitleRows)
            titles = _plainTitles;
        var column = 0;
        foreach (var node in own)
        {
            while (fromAbove.Find(above => above.Start <= column && column < above.End) is { } occupied)
                column = occupied.End;
            if (column >= MaxColumns)
                break;
            var cell = new Cell(node, row, column, column + Math.Clamp(Span(tree, node, "colspan"), 1, MaxColumns));
            column = cell.End;
            cells.Add(cell);

            // A rowspan of 0 reaches to the end of its section.
            if (Span(tree, node, "rowspan") is not 1 and var rows)
                spanning.Add((cell, rows - 1));
            if (titles is not null && Labels.Key(ReadableText.Of(tree, node)) is var key && !titles.TryAdd(key, [cell]))
                titles[key].Add(cell);
        }
        cells.Sort((one, other) => one.Start - other.Start);
    }

    private sealed record Cell(int Node, int Row, int Start, int End);
}
