using System.Text;
using CsvHelper;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>
/// Reads a CSV file as people save one: in any usual encoding, with commas, semicolons or tabs, and with empty
/// rows.
/// </summary>
internal static class CsvRows
{
    private const char NoSeparator = '\x1f';

    public static IEnumerable<Item> Read(string path, Encoding encoding, string name)
    {
        var (separator, sample) = ",;\t|"
            .Select(each => (Separator: each, Rows: Rows(path, encoding, each).Take(TableRows.SampleSize).ToList()))
            .MaxBy(trial =>
                UsualWidth(trial.Rows) > 1 ? trial.Rows.Count(row => row.Length == UsualWidth(trial.Rows)) : 0
            );
        var width = UsualWidth(sample);

        // A lone column of URLs may hold commas that nobody quoted.
        if (
            width == 1
            || (sample is [[var only], ..] && StartList.IsUrlTitle(only))
            || sample.TrueForAll(row =>
                TableRows.IsUrl(row[0]) && row[0].Contains('?') && !row.Skip(1).Any(TableRows.IsUrl)
            )
        )
            separator = NoSeparator;

        if (CsvQuotes.FindUnclosed(path, encoding, separator) is { } line)
            throw new MissingArgumentException(
                $"{name}, line {line}: a quote is opened and never closed, so the rows after it cannot be told apart. "
                    + "Close it or remove it."
            );
        return TableRows.ToItems(Rows(path, encoding, separator), isOneColumn: separator == NoSeparator);
    }

    private static int UsualWidth(List<string[]> rows) =>
        rows.CountBy(row => row.Length)
            .OrderBy(each => (each.Value, each.Key))
            .LastOrDefault(new KeyValuePair<int, int>(1, 0))
            .Key;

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
