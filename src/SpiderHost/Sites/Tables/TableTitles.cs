using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Tables;

/// <summary>Which of a table's rows hold titles, and which cells those titles are in.</summary>
internal sealed class TableTitles
{
    // A table with no th may have a caption row or two above its titles.
    private const int MaxPlainTitleRows = 3;

    private readonly PageTree _tree;
    private readonly HashSet<int> _headingRows = [];

    // The cells of heading rows, and the td cells that are titles only if a field names them. Both are by key.
    private readonly Dictionary<string, List<int>> _titles = [];
    private readonly Dictionary<string, List<int>> _plainTitles = [];

    private bool _hasGroups;
    private bool _hasHead;

    public TableTitles(PageTree tree, TableGrid grid)
    {
        _tree = tree;
        foreach (var (index, row) in grid.Rows.Index())
        {
            var cells = TableGrid.OwnCells(tree, row);
            if (IsHeading(row, index, cells) || Repeats(cells, _titles))
            {
                _headingRows.Add(row);
                _hasHead |= tree.Name(tree.Parent(row)) == "thead";
                _hasGroups = grid[row].Exists(cell => cell.End - cell.Start > 1);
                Add(_titles, cells, firstOnly: false);
            }
            else if (Repeats(cells, _plainTitles))
            {
                Add(_plainTitles, cells, firstOnly: false);
            }
            else if (index < MaxPlainTitleRows && (_titles.Count < 2 || _hasGroups))
            {
                Add(_plainTitles, cells, firstOnly: true);
            }
        }
    }

    public bool IsHeadingRow(int row) => _headingRows.Contains(row);

    /// <summary>True if a row of td cells holds the title of that key.</summary>
    public bool IsPlainTitleRow(int row, string key) =>
        !_titles.ContainsKey(key)
        && _plainTitles.GetValueOrDefault(key)?.Exists(cell => _tree.Parent(cell) == row) == true;

    /// <summary>
    /// The cells with that title in the nearest row above, since titles may be repeated in another order. An exact
    /// match comes before one that needs a mark left out.
    /// </summary>
    public List<int> Above(int row, string key)
    {
        var cells =
            _titles.GetValueOrDefault(key) is [var first, ..] found && first < row
                ? found
                : _plainTitles.GetValueOrDefault(key);
        var nearest = cells?.FindLastIndex(cell => cell < row) ?? -1;
        if (nearest < 0)
            return [];
        var titleRow = _tree.Parent(cells![nearest]);
        var inRow = cells.FindAll(cell => _tree.Parent(cell) == titleRow);
        return inRow.Count == 1 ? inRow : [.. inRow.OrderBy(cell => TitleKeys.Of(_tree, cell) != key)];
    }

    /// <summary>The cells with that title between two rows, the nearest to the lower one first.</summary>
    public IEnumerable<int> Between(int upperRow, int lowerRow, string key) =>
        (_titles.GetValueOrDefault(key) ?? _plainTitles.GetValueOrDefault(key) ?? [])
            .Where(cell => cell >= _tree.End(upperRow) && cell < lowerRow)
            .OrderByDescending(_tree.Parent);

    // Below the first data, a row of th cells may be data too, such as a subtotal. Titles there repeat earlier ones.
    private bool IsHeading(int row, int index, List<int> cells)
    {
        if (cells.Count == 0 || _tree.Name(_tree.Parent(row)) == "thead")
            return true;
        var titleCount = cells.Count(cell => _tree.Name(cell) == "th");
        if (
            titleCount == 0
            || !cells.TrueForAll(cell => _tree.Name(cell) == "th" || ReadableText.Of(_tree, cell).Length == 0)
        )
            return false;
        if (cells.Count == 1 || cells.Count(IsKnownTitle) > (titleCount == cells.Count ? 0 : 1))
            return true;

        // A row that opens with its own title and goes on with ticks or blanks is data.
        var hasTitles = _titles.Count >= 2;
        if (_tree.Name(cells[0]) == "th" && titleCount < cells.Count && (titleCount == 1 || (hasTitles && !_hasGroups)))
            return false;
        if (hasTitles)
            return _headingRows.Count == index && (_hasGroups || !_hasHead);
        return _headingRows.Count == index || index < MaxPlainTitleRows;
    }

    private bool IsKnownTitle(int cell) => TitleKeys.Of(_tree, cell) is { Length: > 0 } key && _titles.ContainsKey(key);

    /// <summary>True if the cells say just what those of an earlier row of titles say.</summary>
    private bool Repeats(List<int> cells, Dictionary<string, List<int>> titles)
    {
        if (titles.Count == 0 || cells.Count < 2)
            return false;
        var firstKey = cells.Select(cell => TitleKeys.Of(_tree, cell)).FirstOrDefault(key => key.Length > 0);
        if (firstKey is null || !titles.TryGetValue(firstKey, out var earlier))
            return false;
        var keys = KeysOf(cells);
        return keys.Count > 1 && keys.SetEquals(KeysOf(TableGrid.OwnCells(_tree, _tree.Parent(earlier[0]))));
    }

    private HashSet<string> KeysOf(List<int> cells) =>
        [.. cells.Select(cell => TitleKeys.AllOf(_tree, cell)[^1]).Where(key => key.Length > 0)];

    private void Add(Dictionary<string, List<int>> titles, List<int> cells, bool firstOnly)
    {
        foreach (var cell in cells)
        {
            foreach (var key in TitleKeys.AllOf(_tree, cell))
            {
                // A value further down that happens to equal a title is no title.
                if (!titles.TryAdd(key, [cell]) && (!firstOnly || _tree.Parent(titles[key][0]) == _tree.Parent(cell)))
                    titles[key].Add(cell);
            }
        }
    }
}
