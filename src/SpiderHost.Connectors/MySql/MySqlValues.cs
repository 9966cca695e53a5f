using System.Text.RegularExpressions;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Connectors.MySql;

/// <summary>
/// Fits values to the types of a user's columns. MySQL's own conversions are loose: it rounds a fraction into an
/// integer, and finds the row whose key is 12 for the text "12 apples".
/// </summary>
internal static partial class MySqlValues
{
    public static bool IsText(string? type) =>
        type is "char" or "varchar" or "tinytext" or "text" or "mediumtext" or "longtext";

    public static bool IsTextOrBytes(string? type) =>
        IsText(type) || type is "enum" or "set" or "json" or "binary" or "varbinary" || type?.Contains("blob") == true;

    public static object? For(SqlColumn? column, object? value) =>
        (column?.UserType, value) switch
        {
            (_, null or bool) => value,
            ("date" or "datetime" or "timestamp", string text) when DateWithoutYearFirst().IsMatch(text) =>
                throw Refused(text, column),

            // A number would be read as a place in the list of values.
            ("enum" or "set", decimal or double) => PlainValue.ToText(value),
            ("datetime" or "timestamp", _) => ZonedTime.ToUtc(value) ?? value,
            ("date", string text) when ZonedTime.ToUtc(text) is not null => text[.."yyyy-MM-dd".Length],
            ("decimal" or "float" or "double", _) => ToNumber(value, column),
            ("tinyint" or "smallint" or "mediumint" or "int" or "bigint", _) => ToInteger(value, column),
            _ => value,
        };

    private static object ToNumber(object value, SqlColumn column) =>
        value is decimal or double
            ? value
            : (value is string text && !text.Contains(',') ? PlainJson.ToNumber(text) : null)
                ?? throw Refused(value, column);

    private static decimal ToInteger(object value, SqlColumn column) =>
        ToNumber(value, column) is decimal number && decimal.IsInteger(number)
            ? decimal.Truncate(number)
            : throw Refused(value, column);

    private static RefusedException Refused(object value, SqlColumn column) =>
        new($"The {column.UserType} column {column.Name} cannot hold {Spelling.Shorten(PlainJson.ToText(value))}.");

    // MySQL takes the first number for the year, so 01/02/03 would become 2001-02-03.
    [GeneratedRegex(@"^\s*[0-9]{1,2}[^0-9]")]
    private static partial Regex DateWithoutYearFirst();
}
