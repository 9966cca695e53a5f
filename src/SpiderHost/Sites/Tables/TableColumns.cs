using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Tables;

/// <summary>Finds a row's cell by the title that it stands under.</summary>
internal sealed class TableColumns
{
    // The table as it is seen, and as it would be with its hidden cells shown.
    private readonly TableGrid _shown;
    private readonly TableGrid _full;
    private readonly TableTitles _titles;

    private TableColumns(PageTree tree, int table)
    {
        _shown = new TableGrid(tree, table, skipsHidden: true);
        _full = _shown.HasHiddenCells ? new TableGrid(tree, table, skipsHidden: false) : _shown;
        _titles = new TableTitles(tree, _full);
    }

    /// <summary>
    /// The line's cells under a title, or under the last of several that each stand below the one before.
    /// </summary>
    /// <param name="line">A row, or something within one.</param>
    /// <param name="keys">The titles, as <see cref="TitleKeys"/> gives them.</param>
    public static List<Selector> Find(Selector line, string[] keys)
    {
        if (line is not NodeSelector start || Around(start.Tree, start.Node) is not var (table, row))
            return [];
        IEnumerable<int> titles = table._titles.Above(row, keys[0]);
        foreach (var key in keys.Skip(1))
            titles = titles.SelectMany(upper => table.TitlesUnder(upper, row, key));
        return [.. titles.Take(1).SelectMany(title => table.CellsUnder(title, row)).Select(cell => start.At(cell))];
    }

    /// <summary>
    /// True for a row of titles, which is never a line. Plain cells are titles if a field names one of them.
    /// </summary>
    public static bool IsHeadingRow(Selector line, IEnumerable<string> wantedKeys) =>
        line is NodeSelector { Tree: var tree }
        && tree.Name(line.Node) == "tr"
        && Around(tree, line.Node) is var (table, row)
        && (table._titles.IsHeadingRow(row) || wantedKeys.Any(key => table._titles.IsPlainTitleRow(row, key)));

    /// <summary>The table that a node is in, and its row there.</summary>
    public static (TableColumns Table, int Row)? Around(PageTree tree, int node) =>
        !tree.IsXml
        && tree.Closest(node, "tr") is not PageTree.None and var row
        && tree.Closest(row, "table") is not PageTree.None and var table
            ? (tree.Cache.Keep(table, () => new TableColumns(tree, table)), row)
            : null;

    /// <summary>The row so many below another, or above it if the distance is negative.</summary>
    public int RowAt(int row, int distance) =>
        _full.IndexOf(row) is >= 0 and var index && index + distance >= 0 && index + distance < _full.Rows.Count
            ? _full.Rows[index + distance]
            : PageTree.None;

    public IEnumerable<int> CellsUnder(int title, int row)
    {
        if (_full.Find(title) is not { } heading)
            return [];

        // A style sheet may hide what the markup hides only in the other row, so the layout that fits both is used.
        var shown = _full == _shown ? null : _shown.Find(title);
        var fitsWhenFull = _full.WidthOf(heading.Row) == _full.WidthOf(row);
        var fitsAsShown = _shown.WidthOf(heading.Row) == _shown.WidthOf(row);
        if (shown is not null && (fitsAsShown || !fitsWhenFull))
            return _shown[row].Where(shown.Overlaps).Select(cell => cell.Node);

        var cells = _full[row].Where(heading.Overlaps).Select(cell => cell.Node);
        return _full == _shown || (fitsWhenFull && !fitsAsShown)
            ? cells
            : cells.Where(cell => _shown.Find(cell) is null);
    }

    private IEnumerable<int> TitlesUnder(int title, int row, string key) =>
        _full.Find(title) is { } upper
            ? _titles.Between(upper.Row, row, key).Where(lower => _full.Find(lower)?.Overlaps(upper) == true)
            : [];
}
