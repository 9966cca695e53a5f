using System.Globalization;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Tables;

/// <summary>A cell, the row that it starts in, and the columns that it covers.</summary>
internal sealed record Cell(int Node, int Row, int Start, int End)
{
    public bool Overlaps(Cell other) => Start < other.End && other.Start < End;
}

/// <summary>A table's cells laid out in columns as a browser does, with colspan and rowspan.</summary>
internal sealed class TableGrid
{
    private const int MaxColumns = 1000;

    private readonly PageTree _tree;
    private readonly bool _skipsHidden;
    private readonly int _maxColumns;
    private readonly OrderedDictionary<int, List<Cell>> _rows = [];

    public TableGrid(PageTree tree, int table, bool skipsHidden, int maxColumns = MaxColumns)
    {
        (_tree, _skipsHidden, _maxColumns) = (tree, skipsHidden, maxColumns);
        foreach (var section in tree.ChildElements(table))
        {
            var spanning = new List<(Cell Cell, int RowsLeft)>();
            foreach (var row in tree.ChildElements(section).Where(row => tree.Name(row) == "tr"))
                AddRow(row, spanning);
        }
    }

    public IReadOnlyList<int> Rows => _rows.Keys;

    public bool HasHiddenCells { get; private set; }

    /// <summary>From left to right, with the cells that reach down from the rows above.</summary>
    public List<Cell> this[int row] => _rows.GetValueOrDefault(row) ?? [];

    public static List<int> OwnCells(PageTree tree, int row) =>
        [.. tree.ChildElements(row).Where(node => tree.Name(node) is "td" or "th")];

    public int WidthOf(int row) => this[row] is [.., var last] ? last.End : 0;

    public int IndexOf(int row) => _rows.IndexOf(row);

    public Cell? Find(int cell) => this[_tree.Parent(cell)].Find(each => each.Node == cell);

    private void AddRow(int row, List<(Cell Cell, int RowsLeft)> spanning)
    {
        var fromAbove = spanning.ConvertAll(each => each.Cell);
        List<Cell> cells = [.. fromAbove];
        _rows[row] = cells;
        for (var i = 0; i < spanning.Count; i++)
            spanning[i] = (spanning[i].Cell, spanning[i].RowsLeft - 1);
        spanning.RemoveAll(each => each.RowsLeft == 0);

        var column = 0;
        foreach (var node in ShownCells(row))
        {
            while (fromAbove.Find(above => above.Start <= column && column < above.End) is { } occupied)
                column = occupied.End;
            if (column >= _maxColumns)
                break;
            var cell = new Cell(node, row, column, column + Math.Clamp(Span(node, "colspan"), 1, MaxColumns));
            column = cell.End;
            cells.Add(cell);

            // A rowspan of 0 reaches to the end of its section.
            if (Span(node, "rowspan") is not 1 and var rows)
                spanning.Add((cell, rows - 1));
        }
        cells.Sort((one, other) => one.Start - other.Start);
    }

    private List<int> ShownCells(int row)
    {
        var cells = OwnCells(_tree, row);
        var shown = _skipsHidden ? cells.FindAll(cell => !Visibility.TakesNoRoom(_tree, cell)) : cells;
        HasHiddenCells |= shown.Count < cells.Count;

        // Hiding every cell is a way to fold the row.
        return shown.Count > 0 ? shown : cells;
    }

    // A browser reads the digits at the start, so "2;" and "2px" are 2.
    private int Span(int cell, string name)
    {
        var text = _tree.Attribute(cell, name).AsSpan().TrimStart().TrimStart('+');
        var digits = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? text[..end] : text;
        return int.TryParse(digits, CultureInfo.InvariantCulture, out var span) ? span : 1;
    }
}
