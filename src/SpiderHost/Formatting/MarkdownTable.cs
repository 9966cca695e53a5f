using System.Text;
using SpiderHost.Sites.Tables;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>Writes a table of data as a pipe table.</summary>
internal static class MarkdownTable
{
    private const int MaxColumns = 100;
    private const int MaxBreaksInCell = 8;

    /// <summary>
    /// The cells of a table that holds data. Null for one that lays out a page, or holds what a pipe table cannot.
    /// </summary>
    public static TableGrid? GridOf(PageTree tree, int table)
    {
        if (tree.Attribute(table, "role") is "presentation" or "none" || !HasOnlySimpleCells(tree, table))
            return null;
        var grid = new TableGrid(tree, table, skipsHidden: false, MaxColumns + 1);
        var width = grid.Rows.Select(grid.WidthOf).DefaultIfEmpty().Max();
        return width is 0 or > MaxColumns || (width == 1 && !HasTitles(tree, grid)) ? null : grid;
    }

    /// <summary>A cell that spans several places is written in the first, and the others stay empty.</summary>
    public static string Write(PageTree tree, TableGrid grid, Func<int, string> contentOf)
    {
        var width = grid.Rows.Max(grid.WidthOf);
        var rows = new List<string>();
        foreach (var row in grid.Rows)
        {
            var cells = new string?[width];
            foreach (var cell in grid[row].Where(cell => cell.Row == row))
                cells[cell.Start] = contentOf(cell.Node);
            if (!cells.All(string.IsNullOrEmpty) || (row == grid.Rows[0] && HasTitles(tree, grid)))
                rows.Add(Line(cells));
        }

        if (rows.Count == 0)
            return "";

        // A pipe table must have titles, and a row of data is not to pass for them.
        if (!HasTitles(tree, grid))
            rows.Insert(0, Line(new string?[width]));
        rows.Insert(1, Line(Enumerable.Repeat("---", width)));
        return string.Join('\n', rows);
    }

    private static string Line(IEnumerable<string?> cells)
    {
        var line = new StringBuilder("|");
        foreach (var cell in cells)
            line.Append(' ').Append(cell).Append(" |");
        return line.ToString();
    }

    // The last cell decides, since the corner above a column of titles is often an ordinary cell.
    private static bool HasTitles(PageTree tree, TableGrid grid) =>
        tree.Name(tree.Parent(grid.Rows[0])) == "thead"
        || (grid[grid.Rows[0]] is [.., var last] && tree.Name(last.Node) == "th");

    private static bool HasOnlySimpleCells(PageTree tree, int table)
    {
        var breaks = 0;
        for (var node = table + 1; node < tree.End(table); node++)
        {
            var name = tree.Name(node);
            breaks = name is "td" or "th" ? 0 : breaks + (name is "p" or "br" or "li" ? 1 : 0);
            if (
                name is "table" or "blockquote" or "h1" or "h2"
                || Layout.IsPreformatted(name)
                || breaks > MaxBreaksInCell
                || (name == "tr" && tree.Parent(node) == table)
            )
                return false;
        }

        return true;
    }
}
