using MiniExcelLibs;
using SpiderHost.Items;

namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Reads the first sheet of a workbook that has anything on it. Each cell is text, as in a CSV file.</summary>
internal static class ExcelRows
{
    public static IEnumerable<Item> Read(string path, string name)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        if (SheetsOf(file, name).Select(sheet => Rows(file, sheet)).FirstOrDefault(rows => rows.Any()) is not { } rows)
            yield break;
        var isOneColumn = rows.Take(TableRows.SampleSize).All(row => row.Count(cell => cell.Length > 0) == 1);
        foreach (var item in TableRows.ToItems(rows, isOneColumn))
            yield return item;
    }

    private static List<string> SheetsOf(Stream file, string name)
    {
        try
        {
            return file.GetSheetNames();
        }
        catch (Exception error) when (error is not IOException)
        {
            throw new MissingArgumentException($"{name} is not a workbook that can be read. Save it as .xlsx or .csv.");
        }
    }

    private static IEnumerable<string[]> Rows(Stream file, string sheet) =>
        file.Query(useHeaderRow: false, sheet, ExcelType.XLSX)
            .Cast<IDictionary<string, object?>>()
            .Select(row => row.Values.Select(TextOf).ToArray())
            .Where(row => row.Any(cell => cell.Length > 0));

    private static string TextOf(object? cell) =>
        PlainValue
            .ToText(PlainValue.From(cell is DateTime { TimeOfDay.Ticks: 0 } day ? DateOnly.FromDateTime(day) : cell))
            .Trim();
}
