using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Dates;

/// <summary>A day that a text names, and where. <c>Day</c> is null if it is impossible or could be two days.</summary>
internal readonly record struct DayMatch(DateOnly? Day, int Start, int End);

/// <summary>Finds the one day, with its month and year, that a text names.</summary>
internal static partial class DayFinder
{
    /// <summary>The day, and the text without it. Null if there is none, or more than one.</summary>
    public static (DateOnly Day, string Remainder)? Find(string text, DateContext context)
    {
        var found = Numeric()
            .Matches(text)
            .Select(match => ReadNumeric(match, text, context))
            .OfType<DayMatch>()
            .ToList();
        found.AddRange(NamedDays.In(found.Aggregate(text, Blank), context));
        if (found is not [{ Day: { } day }, ..] || found.Exists(other => other.Day != day))
            return null;
        return EndsRange(text[..found.Min(each => each.Start)], context) ? null : (day, found.Aggregate(text, Blank));
    }

    /// <summary>The day in the Gregorian calendar, or null if there is no such day.</summary>
    public static DateOnly? DayOf(int year, int month, int day, Calendar? calendar)
    {
        // Sites in countries with a calendar of their own write Gregorian years as well.
        if (calendar is null || year is >= 1700 and < 2300)
            calendar = CultureInfo.InvariantCulture.Calendar;
        if (
            month is < 1 or > 12
            || day is < 1 or > 31
            || (calendar is GregorianCalendar && year is < 1000 or >= 2300 and not 9999)
        )
            return null;
        try
        {
            return new DateOnly(year, month, day, calendar);
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    private static string Blank(string text, DayMatch match) =>
        string.Concat(text.AsSpan(0, match.Start), new string('#', match.End - match.Start), text.AsSpan(match.End));

    private static DayMatch? ReadNumeric(Match match, string text, DateContext context)
    {
        int Part(string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);

        var culture = context.Culture;
        if (match.Groups["month"].Success)
            return new(
                YearFirst(Part("year"), Part("month"), Part("day"), context),
                match.Index,
                match.Index + match.Length
            );

        // Among words, 1.2.26 is more likely a version.
        var hasShortYear = match.Groups["year"].Length == 2;
        if (hasShortYear && match.Length < 8 && match.Value.Contains('.') && text.Any(char.IsLetter))
            return null;
        var (first, second, year) = (Part("first"), Part("second"), Part("year"));
        var order = culture?.DateTimeFormat.ShortDatePattern;
        if (hasShortYear && order is ['y', ..])
            (year, first, second) = (first, second, year);
        if (hasShortYear)
            year = (culture ?? CultureInfo.InvariantCulture).Calendar.ToFourDigitYear(year);

        // Only countries that put the day first write dates with points.
        var isDayFirst = order is null
            ? first > 12 || match.Value.Contains('.')
            : order.IndexOf('d') < order.IndexOf('M');
        var isDoubtful = order is null && !isDayFirst && second <= 12 && first != second;
        var day = isDayFirst
            ? DayOf(year, second, first, culture?.Calendar)
            : DayOf(year, first, second, culture?.Calendar);
        return new(isDoubtful ? null : day, match.Index, match.Index + match.Length);
    }

    // On the web, the year of 1404/12/12 is far more likely Persian or Islamic than medieval.
    private static DateOnly? YearFirst(int year, int month, int day, DateContext context)
    {
        if (context.Culture is not null || year is < 1300 or >= 1500)
            return DayOf(year, month, day, context.Culture?.Calendar);
        return Cultures.Of(context.Page)?.Calendar is PersianCalendar persian ? DayOf(year, month, day, persian) : null;
    }

    /// <summary>True for what stands before the last day of "3-5 March 2026" or "3 March to 5 April 2026".</summary>
    private static bool EndsRange(string before, DateContext context) =>
        RangeStart().Match(before) is { Success: true } start
        && (!start.Groups["month"].Success || CalendarWords.MonthOf(start.Groups["month"].Value, context) != 0);

    [GeneratedRegex(
        @"(?<![0-9][./-]?)(?:"
            + @"(?<year>[0-9]{4})(?<mark>[./-]| ?\. ?| / )(?<month>[0-9]{1,2})\k<mark>(?<day>[0-9]{1,2})"
            + @"|(?<first>[0-9]{1,2})(?:(?<mark>[/-]| [/-] )(?<second>[0-9]{1,2})\k<mark>"
            + @"| ?\. ?(?<second>[0-9]{1,2}) ?\. ?)(?<year>[0-9]{4}|[0-9]{2}(?![./-][0-9]))"
            + @"|^(?<year>[0-9]{4}) (?<month>[0-9]{2}) (?<day>[0-9]{2})"
            + @"|^(?<first>[0-9]{1,2}) (?<second>[0-9]{1,2}) (?<year>[0-9]{4})"
            + @"|(?<year>[0-9]{4}) ?[年년] ?(?<month>[0-9]{1,2}) ?[月월] ?(?<day>[0-9]{1,2}) ?[日일号號]?"
            + @"|(?<day>[0-9]{1,2}),? (?i:tháng|thg) (?<month>[0-9]{1,2}),? (?:năm )?(?<year>[0-9]{4})"
            + @")(?![0-9]|[./][0-9]{1,3}(?![0-9]))"
            + @"|(?<=[0-9]{4}[./-][0-9]{1,2}[./-][0-9]{1,2}[/-])(?<year>[0-9]{4})[./-](?"
            + @"<month>[0-9]{1,2})[./-](?<day>[0-9]{1,2})"
            + @"|(?<=[0-9]\.?-)(?<first>[0-9]{1,2})[./](?<second>[0-9]{1,2})[./](?<year>[0-9]{4})"
    )]
    private static partial Regex Numeric();

    [GeneratedRegex(
        @"(?<![0-9#A-Za-z])[0-9]{1,2}(?:st|nd|rd|th|er)?\.?(?: (?:de )?(?<month>\p{L}{3,})\.?)?"
            + @"(?: ?[-—~&/] ?| (?:to|till|until|through|and|or|bis|und|au|et|al|a|y|e|tot|do"
            + @"|по|до) )(?:\p{L}+\.?,? )?$"
            + "|^[0-9]{1,2}, $",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RangeStart();
}
