using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Dates;

/// <summary>Reads the zone that follows a time.</summary>
internal static partial class TimeZones
{
    /// <summary>
    /// The offset from UTC that is written at a position, which then moves past it. Null if there is none.
    /// </summary>
    public static TimeSpan? Read(string text, ref int position)
    {
        if (Zone().Match(text, position) is not { Success: true } zone)
            return null;
        var hours = zone.Groups["sign"].Success ? HoursOf(zone) : HoursOf(zone.Groups["name"].Value);
        if (hours is not (>= -12 and <= 14))
            return null;
        position += zone.Length;
        return TimeSpan.FromMinutes(Math.Round(hours.Value * 60));
    }

    private static double HoursOf(Match offset)
    {
        double Part(string name) => double.Parse($"0{offset.Groups[name]}", CultureInfo.InvariantCulture);
        return (Part("hours") + (Part("minutes") / 60)) * (offset.Groups["sign"].Value == "-" ? -1 : 1);
    }

    // The names that mail and feeds use, and others that mean one zone only. IST, for one, means three.
    private static double? HoursOf(string name) =>
        name switch
        {
            "HST" => -10,
            "PST" => -8,
            "MST" or "PDT" => -7,
            "CST" or "MDT" => -6,
            "EST" or "CDT" => -5,
            "EDT" => -4,
            "Z" or "UT" or "UTC" or "GMT" or "WET" => 0,
            "CET" or "BST" or "MEZ" or "WEST" => 1,
            "CEST" or "EET" or "MESZ" or "SAST" => 2,
            "EEST" or "MSK" => 3,
            "WIB" => 7,
            "HKT" or "SGT" or "AWST" => 8,
            "JST" or "KST" => 9,
            "AEST" => 10,
            "AEDT" => 11,
            "NZST" => 12,
            "NZDT" => 13,
            _ => null,
        };

    [GeneratedRegex(
        @"\G(?: Uhr)?,? ?\(?(?:"
            + @"(?:GMT|UTC) ?(?<sign>[+-])(?<hours>[0-9]{1,2}?):?(?<minutes>[0-9]{2})?(?![0-9])"
            + @"|(?<sign>[+-])(?<hours>[0-9]{2}|[0-9](?=:))(?::?(?<minutes>[0-9]{2}))?(?![0-9./-])"
            + @"|(?<name>[A-Z]{1,4})\b)"
    )]
    private static partial Regex Zone();
}
