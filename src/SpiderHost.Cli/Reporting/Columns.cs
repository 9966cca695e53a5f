namespace SpiderHost.Cli.Reporting;

/// <summary>Plain aligned columns, which grep and awk can read: no borders, and no cell wrapped.</summary>
internal static class Columns
{
    public static string Of(IReadOnlyList<string[]> rows)
    {
        var widths = Enumerable
            .Range(0, rows.Max(row => row.Length))
            .Select(column => rows.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0))
            .ToList();
        return string.Join(
            '\n',
            rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd())
        );
    }
}
