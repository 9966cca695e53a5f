using System.Text;
using CsvHelper;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Reads a CSV file as people save one: in any usual encoding, with commas, semicolons or tabs, a title above the
/// header or no header, and empty rows. With no header, the columns are named 1, 2 and so on.
/// </summary>
internal static class CsvRows
{
    private const int SampleRows = 100;
    private const char NoSeparator = '\x1f';

    public static IEnumerable<Item> Read(string path, Encoding encoding)
    {
        var (separator, sample) = ",;\t|"
            .Select(each => (Separator: each, Rows: Rows(path, encoding, each).Take(SampleRows).ToList()))
            .MaxBy(trial =>
                UsualWidth(trial.Rows) > 1 ? trial.Rows.Count(row => row.Length == UsualWidth(trial.Rows)) : 0
            );
        var width = UsualWidth(sample);

        // A lone column of URLs may hold commas that nobody quoted.
        if (
            width == 1
            || (sample is [[var only], ..] && StartList.IsUrlTitle(only))
            || sample.TrueForAll(row => IsUrl(row[0]) && row[0].Contains('?') && !row.Skip(1).Any(IsUrl))
        )
            (separator, width, sample) = (NoSeparator, 1, [.. Rows(path, encoding, NoSeparator).Take(SampleRows)]);

        var header = HeaderIndex(sample, width);
        var names = header < 0 ? [] : sample[header];
        return Rows(path, encoding, separator).Skip(header + 1).Select(row => ToItem(row, names));
    }

    /// <summary>
    /// The row that names the columns, or -1. It stands above the first URL, and titles may stand above it.
    /// </summary>
    private static int HeaderIndex(List<string[]> sample, int width)
    {
        var firstUrl = sample.FindIndex(row => row.Any(IsUrl));
        if (firstUrl == 0 || sample.Count == 0)
            return -1;
        var filled = sample.ConvertAll(row => row.Count(cell => cell.Length > 0));
        if (firstUrl < 0)
            return filled.IndexOf(filled.Max());
        return Enumerable
            .Range(0, firstUrl)
            .MaxBy(row => (sample[row].Any(StartList.IsUrlTitle), filled[row], width == 1 ? row : -row));
    }

    private static bool IsUrl(string cell) => UrlParser.SchemeOf(cell) is "http" or "https";

    private static int UsualWidth(List<string[]> rows) =>
        rows.CountBy(row => row.Length)
            .OrderBy(each => (each.Value, each.Key))
            .LastOrDefault(new KeyValuePair<int, int>(1, 0))
            .Key;

    private static Item ToItem(string[] row, string[] names)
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

    private static IEnumerable<string[]> Rows(string path, Encoding encoding, char separator)
    {
        using var reader = CsvReader.Create(
            new StreamReader(path, encoding),
            new CsvReaderOptions
            {
                HasHeader = false,
                Separator = separator,
                TrimWhitespace = separator != '\t',
            }
        );
        while (reader.Read())
        {
            var row = Array.ConvertAll(reader.Current.ToArray(), cell => cell.Trim().Trim('\uFEFF', '\u200B', '\x1a'));
            if (
                row.Any(cell => cell.Length > 0)
                && !(row[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase) && row[0].Length <= 5)
                && !row[0].StartsWith("# ", StringComparison.Ordinal)
            )
                yield return row;
        }
    }
}
