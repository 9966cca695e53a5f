using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Engine.Downloading.Cookies;

/// <summary>RFC 6265's forgiving way to read a date: a time, a day, a month and a year, found in any order.</summary>
internal static partial class CookieDate
{
    private static readonly string[] Months =
    [
        "jan",
        "feb",
        "mar",
        "apr",
        "may",
        "jun",
        "jul",
        "aug",
        "sep",
        "oct",
        "nov",
        "dec",
    ];

    public static DateTimeOffset? Parse(string text)
    {
        int[]? time = null;
        int? day = null,
            month = null,
            year = null;
        foreach (var token in Token().Matches(text).Select(match => match.Value))
        {
            var digits = token.TakeWhile(char.IsAsciiDigit).Count();
            if (time is null && Time().Match(token) is { Success: true } clock)
                time = [.. clock.Value.Split(':').Select(Number)];
            else if (day is null && digits is 1 or 2)
                day = Number(token[..digits]);
            else if (
                month is null
                && Array.FindIndex(Months, name => token.StartsWith(name, StringComparison.OrdinalIgnoreCase))
                    is >= 0
                        and var index
            )
                month = index + 1;
            else if (year is null && digits is >= 2 and <= 4)
                year = Number(token[..digits]) switch
                {
                    < 70 and var late => late + 2000,
                    < 100 and var early => early + 1900,
                    var whole => whole,
                };
        }

        return
            time is [< 24 and var hour, < 60 and var minute, < 60 and var second]
            && year >= 1601
            && month is not null
            && day >= 1
            && day <= DateTime.DaysInMonth(year.Value, month.Value)
            ? new DateTimeOffset(year.Value, month.Value, day.Value, hour, minute, second, TimeSpan.Zero)
            : null;
    }

    private static int Number(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"[^\t\x20-\x2F\x3B-\x40\x5B-\x60\x7B-\x7E]+")]
    private static partial Regex Token();

    [GeneratedRegex("^[0-9]{1,2}:[0-9]{1,2}:[0-9]{1,2}(?![0-9])")]
    private static partial Regex Time();
}
