using System.Globalization;
using MiniExcelLibs.Attributes;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>How a workbook's column is shown, judged from all its values.</summary>
internal sealed class ExcelColumn(string name)
{
    private const int MinWidth = 8;
    private const int MaxWidth = 60;

    // The header has a button for its filter.
    private const int HeaderPadding = 4;

    // A time with a zone stays text, because a cell has no room for the zone.
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mm:ss.FFF"];

    // Excel counts a leap day in 1900 that there never was.
    private static readonly DateTime FirstDate = new(1900, 3, 1);

    private int _width = name.Length + HeaderPadding;
    private bool _hasDates;
    private bool _hasTimes;
    private bool _hasOthers;

    private bool IsDate => _hasDates && !_hasOthers;

    public void Add(object? value)
    {
        if (value is null or "")
            return;
        var date = DateOf(value);
        _hasDates |= date is not null;
        _hasOthers |= date is null;
        _hasTimes |= date is { TimeOfDay.Ticks: not 0 };
        _width = Math.Max(_width, PlainValue.ToText(WithDateAsText(value)).Length + 2);
    }

    /// <summary>The value as a date in a column of nothing but dates, and otherwise as an item holds it.</summary>
    public object? ToCell(object? value) => IsDate ? DateOf(value) : WithDateAsText(value);

    public DynamicExcelColumn Describe()
    {
        var column = new DynamicExcelColumn(name) { Width = Math.Clamp(_width, MinWidth, MaxWidth) };
        if (IsDate)
            column.Format = _hasTimes ? "yyyy-mm-dd hh:mm:ss" : "yyyy-mm-dd";
        return column;
    }

    private static DateTime? DateOf(object? value)
    {
        if (value is string { Length: >= 10 and <= 23 } text && text[4] == '-')
            return
                DateTime.TryParseExact(
                    text,
                    DateFormats,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.None,
                    out var date
                )
                && date >= FirstDate
                ? date
                : null;
        return value as DateTime?;
    }

    // The rows that the workbook had already come with their dates as such.
    private static object? WithDateAsText(object? value) =>
        value is DateTime date
            ? PlainValue.From(date.TimeOfDay == TimeSpan.Zero ? DateOnly.FromDateTime(date) : date)
            : value;
}
