using System.Text.RegularExpressions;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// An XLSX workbook. Text goes into text cells, so none is a formula. Rows beyond a sheet's limit go on to further
/// sheets.
/// </summary>
internal sealed partial class ExcelFormat(ILogger log)
{
    private const int RowsPerSheet = 1_048_575;
    private const int MaxCellLength = 32_767;
    private const int MaxDigits = 15;

    private bool _hasCutText;

    /// <summary>Writing a workbook anew would lose a person's own sheets.</summary>
    public static void CheckAppendable(string path)
    {
        if (!MiniExcel.GetSheetNames(path).TrueForAll(OwnSheet().IsMatch))
            throw new IOException(
                "It has sheets that SpiderHost did not write, which adding items would lose. Choose another file."
            );
    }

    public void Write(string? oldFile, ItemSource source, (long After, long Last) range, Stream target)
    {
        IEnumerable<IEnumerable<KeyValuePair<string, object?>>> Rows() =>
            OldRows(oldFile).Concat(source.Items(range.After, range.Last));
        var (columns, count) = (new OrderedDictionary<string, ExcelColumn>(), 0);
        foreach (var row in Rows())
        {
            count++;
            foreach (var (name, value) in row)
            {
                var title = Cut(name);
                if (!columns.TryGetValue(title, out var column))
                    columns[title] = column = new ExcelColumn(title);
                column.Add(value);
            }
        }

        var sheets = Enumerable
            .Range(0, Math.Max(1, (count + RowsPerSheet - 1) / RowsPerSheet))
            .ToDictionary(
                sheet => sheet == 0 ? "items" : $"items {sheet + 1}",
                sheet =>
                    (object)Rows().Skip(sheet * RowsPerSheet).Take(RowsPerSheet).Select(row => ToCells(row, columns))
            );
        using var scratch = new ScratchFile();
        var layout = new OpenXmlConfiguration
        {
            DynamicColumns = [.. columns.Values.Select(column => column.Describe())],
        };
        MiniExcel.SaveAs(scratch.Path, sheets, excelType: ExcelType.XLSX, configuration: layout);
        WorkbookRepair.Copy(scratch.Path, target);
        if (_hasCutText)
            log.Warning(
                "Text was cut to the {Length} characters that an Excel cell holds. "
                    + "Export to another format for all of it.",
                MaxCellLength
            );
    }

    private static IEnumerable<IEnumerable<KeyValuePair<string, object?>>> OldRows(string? path) =>
        path is null
            ? []
            : MiniExcel
                .GetSheetNames(path)
                .SelectMany(sheet =>
                    MiniExcel
                        .Query(path, useHeaderRow: true, sheet, ExcelType.XLSX)
                        .Cast<IDictionary<string, object?>>()
                );

    private static bool FitsCell(decimal number) =>
        Math.Abs(number) <= ColumnKinds.MaxExactInDouble
        && PlainValue.ToText(Math.Abs(number)).Replace(".", "").Trim('0').Length <= MaxDigits;

    [GeneratedRegex(@"^items( \d+)?$")]
    private static partial Regex OwnSheet();

    private Dictionary<string, object?> ToCells(
        IEnumerable<KeyValuePair<string, object?>> row,
        OrderedDictionary<string, ExcelColumn> columns
    )
    {
        var cells = columns.Keys.ToDictionary(column => column, object? (_) => null);
        foreach (var (name, given) in row)
        {
            var value = columns[Cut(name)].ToCell(given);

            // Excel keeps 15 digits of a number, so a longer one goes in as text.
            cells[Cut(name)] =
                value is null or bool or double or DateTime || (value is decimal number && FitsCell(number))
                    ? value
                    : Cut(PlainValue.ToText(value));
        }
        return cells;
    }

    private string Cut(string text)
    {
        _hasCutText |= text.Length > MaxCellLength;
        return XmlItem.Clean(text.Length > MaxCellLength ? text[..MaxCellLength] : text);
    }
}
