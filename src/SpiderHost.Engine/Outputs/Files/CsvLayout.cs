using System.Text;
using CsvHelper;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>How a CSV file that is to be added to begins. A person may have written or changed it.</summary>
/// <param name="Separator">What parts its cells.</param>
/// <param name="Titles">The rows above its header.</param>
/// <param name="Columns">Its header.</param>
internal sealed record CsvLayout(char Separator, List<string[]> Titles, string[] Columns)
{
    private const int SampleRows = 10;

    public static CsvLayout Read(string path, Encoding encoding, char usualSeparator) =>
        $"{usualSeparator},;\t|"
            .Distinct()
            .Select(separator => Try(path, encoding, separator))
            .MaxBy(trial => trial.Fit)
            .Layout;

    /// <summary>The column whose name differs from a field's only in case, spaces, hyphens and underscores.</summary>
    public string? ColumnLike(string field) => Array.Find(Columns, column => Fold(column) == Fold(field));

    private static string Fold(string name) =>
        string.Concat(name.Where(each => each is not (' ' or '-' or '_'))).ToLowerInvariant();

    /// <summary>The layout under one separator, and how many rows then have as many cells as the header.</summary>
    private static (CsvLayout Layout, int Fit) Try(string path, Encoding encoding, char separator)
    {
        using var reader = CsvReader.Create(
            new StreamReader(path, encoding),
            new CsvReaderOptions { HasHeader = false, Separator = separator }
        );
        var rows = new List<string[]>();
        while (rows.Count < SampleRows && reader.Read())
            rows.Add(reader.Current.ToArray());

        // A title fills one cell, however many the rows below it have.
        var header = Math.Max(0, rows.FindIndex(row => row.Count(cell => cell.Length > 0) > 1));
        var columns = rows.ElementAtOrDefault(header) ?? [];
        var fit = columns.Length > 1 ? rows.Skip(header).Count(row => row.Length == columns.Length) : 0;

        // The values of a lone column may all hold a separator. Only this program and spreadsheets write a byte-order
        // mark, and a spreadsheet pads its title with empty cells.
        var isLikely = header == 0 || (fit == rows.Count - header && (rows[0].Length > 1 || !HasMark(path)));
        return isLikely ? (new(separator, rows[..header], columns), fit) : (new(separator, [], rows[0]), 0);
    }

    private static bool HasMark(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return file.ReadByte() == Encoding.UTF8.Preamble[0];
    }
}
