using System.Globalization;

namespace SpiderHost.Engine.Connections;

/// <summary>The narrowest type of column that holds some values without loss.</summary>
internal enum ColumnKind
{
    /// <summary>Only nulls so far.</summary>
    Unknown,
    Boolean,
    Integer,

    /// <summary>An integer of 64 bits, with more digits than a double holds.</summary>
    LongInteger,

    /// <summary>A number that a double holds exactly as written.</summary>
    Number,

    /// <summary>Numbers that neither a double nor an integer of 64 bits holds.</summary>
    LongNumber,
    Date,

    /// <summary>A list or an object.</summary>
    Json,
    Text,
}

internal static class ColumnKinds
{
    public const decimal MaxExactInDouble = 999_999_999_999_999;

    public static ColumnKind Of(object? value) =>
        value switch
        {
            null => ColumnKind.Unknown,
            bool => ColumnKind.Boolean,
            decimal { Scale: 0 } whole when Math.Abs(whole) <= MaxExactInDouble => ColumnKind.Integer,
            decimal { Scale: 0 } whole when whole is >= long.MinValue and <= long.MaxValue => ColumnKind.LongInteger,
            decimal number => IsExactAsDouble(number) ? ColumnKind.Number : ColumnKind.LongNumber,
            double => ColumnKind.Number,
            string text => AsDate(text) is null ? ColumnKind.Text : ColumnKind.Date,
            _ => ColumnKind.Json,
        };

    public static ColumnKind Widen(this ColumnKind one, ColumnKind other) =>
        (one, other) switch
        {
            (_, ColumnKind.Unknown) => one,
            (ColumnKind.Unknown, _) => other,
            _ when one == other => one,
            _ when !one.IsNumeric() || !other.IsNumeric() => ColumnKind.Text,
            (ColumnKind.Integer, _) => other,
            (_, ColumnKind.Integer) => one,
            _ => ColumnKind.LongNumber,
        };

    /// <summary>Every field of the items, in the order first seen.</summary>
    public static OrderedDictionary<string, ColumnKind> Of(IEnumerable<Item> items)
    {
        var columns = new OrderedDictionary<string, ColumnKind>();
        foreach (var (name, value) in items.SelectMany(item => item))
            columns[name] = columns.TryGetValue(name, out var known) ? known.Widen(Of(value)) : Of(value);
        return columns;
    }

    private static bool IsNumeric(this ColumnKind kind) => kind is >= ColumnKind.Integer and <= ColumnKind.LongNumber;

    private static bool IsExactAsDouble(decimal number) =>
        Math.Abs(number) <= MaxExactInDouble && Items.PlainValue.From((double)number) is decimal back && back == number;

    public static DateOnly? AsDate(string text) =>
        text is [>= '1' and <= '9', _, _, _, '-', _, _, '-', _, _]
        && DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : null;
}
