using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites;

/// <summary>
/// Reads a date into ISO 8601, adding nothing that the text does not say: no year, no time, no time zone.
/// </summary>
internal sealed partial class DateReader
{
    private const int MaxLength = 200;
    private const DateTimeStyles Styles = DateTimeStyles.AllowWhiteSpaces | DateTimeStyles.AssumeUniversal;

    private readonly CultureInfo? _culture;
    private readonly string[]? _formats;

    public DateReader(string? format, CultureInfo? culture)
    {
        _culture = culture;
        Wanted = format is null ? "a clear date (AsDate takes a format and a culture)" : $"a date like {format}";
        if (format is null)
            return;
        if (
            format.Contains('%')
            || format.Contains("YY")
            || format.Contains("DD")
            || !format.AsSpan().ContainsAny("yMd")
        )
            throw new UsageException(
                $"'{format}' is not a .NET date format. Write one like dd/MM/yyyy or \"d MMMM yyyy HH:mm\"."
            );

        // Sites that pad 01/02 on one page write 1/2 on another. An unescaped slash would mean the culture's separator.
        var literal = Unescaped().Replace(format, match => match.Value == "/" ? @"\/" : match.Value);
        _formats = [literal, Padded().Replace(literal, "$1")];
    }

    public string Wanted { get; }

    public string? Read(string text)
    {
        if (text.Length > MaxLength)
            return null;
        text = Ordinal().Replace(text, "");
        if ((_formats is null ? ReadFreely(text) : ReadExactly(text, _formats)) is not { } moment)
            return null;

        var hasTime =
            moment.TimeOfDay != TimeSpan.Zero
            || (_formats is null ? Time().IsMatch(text) : _formats[0].AsSpan().ContainsAny("Hh"));
        var zone =
            moment.Offset != TimeSpan.Zero ? "zzz"
            : Zone().IsMatch(text) ? "'Z'"
            : "";
        return moment.ToString(
            hasTime ? $"yyyy-MM-ddTHH:mm:ss.FFFFFFF{zone}" : "yyyy-MM-dd",
            CultureInfo.InvariantCulture
        );
    }

    private DateTimeOffset? ReadExactly(string text, string[] formats) =>
        DateTimeOffset.TryParseExact(text, formats, _culture ?? CultureInfo.InvariantCulture, Styles, out var moment)
            ? moment
            : null;

    private DateTimeOffset? ReadFreely(string text)
    {
        text = NamedZone().Replace(text.Replace(" at ", " ").Replace("UTC", "GMT").Replace("Sept ", "Sep "), OffsetOf);
        var numeric = NumericDate().Match(text);
        if (!numeric.Success && (!Year().IsMatch(text) || Digits().Count(Time().Replace(text, "")) < 2))
            return null;
        if (_culture is null && numeric.Success)
        {
            var (first, second) = (numeric.Groups[1].Value, numeric.Groups[2].Value);
            var (one, two) = (
                int.Parse(first, CultureInfo.InvariantCulture),
                int.Parse(second, CultureInfo.InvariantCulture)
            );

            // Only countries that put the day first write dates with points.
            var isDayFirst = one > 12 || numeric.Value.Contains('.');
            if (!isDayFirst && two <= 12 && one != two)
                return null;
            text = NumericDate().Replace(text, isDayFirst ? "$2/$1/$3" : "$1/$2/$3");
        }
        return DateTimeOffset.TryParse(text, _culture ?? CultureInfo.InvariantCulture, Styles, out var moment)
            ? moment
            : null;
    }

    // The names that mail and feeds use, and those of Europe. Others mean different zones in different countries.
    private static string OffsetOf(Match zone) =>
        zone.Value switch
        {
            "EDT" => "-04:00",
            "EST" or "CDT" => "-05:00",
            "CST" or "MDT" => "-06:00",
            "MST" or "PDT" => "-07:00",
            "PST" => "-08:00",
            "CET" or "BST" => "+01:00",
            "CEST" or "EET" => "+02:00",
            _ => $"{zone.Groups[1]}{zone.Groups[2].Value.PadLeft(2, '0')}:{zone.Groups[3].Value.PadLeft(2, '0')}",
        };

    [GeneratedRegex(@"\b(?:[ECMP][SD]T|CES?T|BST|EET|GMT([+-])([0-9]{1,2}):?([0-9]{2})?)$")]
    private static partial Regex NamedZone();

    [GeneratedRegex(@"'[^']*'|\\.|/")]
    private static partial Regex Unescaped();

    [GeneratedRegex(@"(?<![a-zA-Z])([dMHh])\1(?![a-zA-Z])")]
    private static partial Regex Padded();

    [GeneratedRegex(@"(?<=\b[0-9]{1,2})(?:st|nd|rd|th|er)\b(?: of)?")]
    private static partial Regex Ordinal();

    [GeneratedRegex(@"[0-9]{1,2}(?::[0-9]{2})+|[0-9]{1,2} ?[ap]m\b", RegexOptions.IgnoreCase)]
    private static partial Regex Time();

    [GeneratedRegex(@"(?:Z|GMT|UTC|\+00:?00)$")]
    private static partial Regex Zone();

    [GeneratedRegex(@"(?<![0-9./-])([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex NumericDate();

    [GeneratedRegex("[0-9]{4}")]
    private static partial Regex Year();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
