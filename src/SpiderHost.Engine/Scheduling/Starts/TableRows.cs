using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Names the cells of a table's rows, with a title above the header or no header. With no header, the columns are named
/// 1, 2 and so on.
/// </summary>
internal static class TableRows
{
    public const int SampleSize = 100;

    /// <param name="rows">The rows that are not empty. They are enumerated twice.</param>
    /// <param name="isOneColumn">Whether each row is a single cell.</param>
    public static IEnumerable<Item> ToItems(IEnumerable<string[]> rows, bool isOneColumn)
    {
        var sample = rows.Take(SampleSize).ToList();
        var header = HeaderIndex(sample, isOneColumn);
        var names = header < 0 ? [] : sample[header];
        return rows.Skip(header + 1).Select(row => ToItem(row, names));
    }

    public static bool IsUrl(string cell) => UrlParser.SchemeOf(cell) is "http" or "https";

    public static Item ToItem(string[] row, string[] names)
    {
        var item = new Item();
        for (var column = 0; column < Math.Max(row.Length, names.Length); column++)
        {
            var (name, cell) = (names.ElementAtOrDefault(column) ?? "", row.ElementAtOrDefault(column) ?? "");
            if (name.Length > 0 || cell.Length > 0)
                item[name.Length == 0 || item.ContainsKey(name) ? $"{name}{column + 1}" : name] =
                    cell.Length > 0 ? cell : null;
        }
        return item;
    }

    /// <summary>
    /// The row that names the columns, or -1. It stands above the first URL, and titles may stand above it.
    /// </summary>
    private static int HeaderIndex(List<string[]> sample, bool isOneColumn)
    {
        var firstUrl = sample.FindIndex(row => row.Any(IsUrl));
        if (firstUrl == 0 || sample.Count == 0)
            return -1;
        var filled = sample.ConvertAll(row => row.Count(cell => cell.Length > 0));
        if (firstUrl < 0)
            return filled.IndexOf(filled.Max());
        return Enumerable
            .Range(0, firstUrl)
            .MaxBy(row => (sample[row].Any(StartList.IsUrlTitle), filled[row], isOneColumn ? row : -row));
    }
}
