using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Dates;

/// <summary>Reads dates in the one format that the user gave: a .NET format, "unix" or "unix-ms".</summary>
internal sealed partial class DateFormat
{
    private const DateTimeStyles Styles = DateTimeStyles.AllowWhiteSpaces | DateTimeStyles.AssumeUniversal;

    // As milliseconds this is in 1973, and as seconds in the year 5138, so it tells the two units apart.
    private const decimal UnitBoundary = 100_000_000_000;

    private readonly CultureInfo _culture;
    private readonly string[] _formats = [];
    private readonly string _parts = "";
    private readonly int? _millisecondsPerUnit;

    public DateFormat(string format, CultureInfo? culture)
    {
        _culture = culture ?? CultureInfo.InvariantCulture;
        Wanted = $"a date like {format}";
        if (format is "unix" or "unix-ms")
        {
            _millisecondsPerUnit = format == "unix" ? 1000 : 1;
            Wanted = format == "unix" ? "a Unix time in seconds" : "a Unix time in milliseconds";
            return;
        }
        if (
            format.Contains('%')
            || format.Contains("YY")
            || format.Contains("DD")
            || format.Contains("unix", StringComparison.OrdinalIgnoreCase)
            || !format.AsSpan().ContainsAny("yMd")
        )
            throw new UsageException(
                $"'{format}' is not a .NET date format. Write one like dd/MM/yyyy or \"d MMMM yyyy HH:mm\", "
                    + "or unix or unix-ms for a Unix time."
            );

        // Sites that pad 01/02 on one page write 1/2 on another. An unescaped slash would mean the culture's separator.
        var literal = Unescaped().Replace(format, match => match.Value == "/" ? @"\/" : match.Value);
        _formats = [literal, Padded().Replace(literal, "$1")];

        // A single letter is a standard format, which stands for one of the culture's patterns.
        _parts = Unescaped()
            .Replace(format.Length == 1 ? _culture.DateTimeFormat.GetAllDateTimePatterns(format[0])[0] : format, "");
        if (!_parts.Contains('y'))
            Wanted = $"a whole date (the format {format} has no year: add one with Template)";
    }

    public string Wanted { get; }

    public string? Read(string text)
    {
        if (_millisecondsPerUnit is { } unit)
            return ReadUnixTime(text, unit);
        text = Ordinal().Replace(text, "");
        if (!_parts.Contains('y') || !DateTimeOffset.TryParseExact(text, _formats, _culture, Styles, out var moment))
            return null;
        var day = IsoDate.Of(DateOnly.FromDateTime(moment.DateTime));
        if (!_parts.Contains('M'))
            return day[..4];
        if (!DayOfMonth().IsMatch(_parts))
            return day[..7];
        return _parts.AsSpan().ContainsAny("Hh")
            ? IsoDate.Of(moment, moment.Offset != TimeSpan.Zero || Utc().IsMatch(text))
            : day;
    }

    private static string? ReadUnixTime(string text, int unit)
    {
        if (!decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count))
            return null;
        var isInUnit =
            unit == 1
                ? Math.Abs(count) is >= UnitBoundary and < UnitBoundary * 600
                : Math.Abs(count) < UnitBoundary * 0.6m;
        return isInUnit ? IsoDate.Of(DateTimeOffset.FromUnixTimeMilliseconds((long)(count * unit))) : null;
    }

    [GeneratedRegex(@"'[^']*'|\\.|/")]
    private static partial Regex Unescaped();

    [GeneratedRegex(@"(?<![a-zA-Z])([dMHh])\1(?![a-zA-Z])")]
    private static partial Regex Padded();

    [GeneratedRegex("(?<!d)dd?(?!d)")]
    private static partial Regex DayOfMonth();

    [GeneratedRegex(@"(?<=\b[0-9]{1,2})(?:st|nd|rd|th|er)\b(?: of)?")]
    private static partial Regex Ordinal();

    [GeneratedRegex(@"(?:Z|GMT|UTC|\+00:?00)$")]
    private static partial Regex Utc();
}
