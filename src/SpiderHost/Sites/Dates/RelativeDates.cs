using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Dates;

/// <summary>Reads "2 days ago" and "yesterday", counted in UTC from when the page was downloaded.</summary>
internal static partial class RelativeDates
{
    private const string Count =
        "[0-9]{1,4}|an?|one|two|three|four|five|six|seven|eight|nine|ten|eine[mr]|une?|una?|uma?|een";

    private const string Unit =
        "(?:(?<seconds>s|secs?|seconds?|sekunden?|secondes?|segundos?|second[oi]|seconden|секунд[уы]?|秒|초)"
        + "|(?<minutes>m|mins?|minutes?|minuten?|minutos?|minut[oi]|minuut|minut[yę]?|минут[уы]?|分钟|分鐘|分|분)"
        + "|(?<hours>h|hrs?|hours?|stunden?|std|heures?|horas?|or[ae]|uur|godzin[yę]?|час(?:а|ов)?|小时|小時|時間|시간)"
        + "|(?<days>d|days?|tag(?:en)?|jours?|d[ií]as?|giorn[oi]|dag(?:en)?|dni|dzień|день|дня|дней|天|日|일)"
        + "|(?<weeks>w|wks?|weeks?|wochen?|semaines?|semanas?|settiman[ae]|weken|tygodnie?|недел[юиь]|周|週間|주)"
        + "|(?<months>mos?|months?|monat(?:en)?|mois|m[eê]s(?:es|e|i)?|maand(?:en)?|месяц(?:а|ев)?|个月|[かヶ]月|개월)"
        + "|(?<years>y|yrs?|years?|jahr(?:en)?|ans?|años?|anos?|ann[oi]|jaar|года?|лет|年|년))";

    private const string Amount = $@"(?<count>{Count})(?:(?<=[0-9]) ?|[ ']){Unit}(?![a-zа-я])\.?";
    private const string Amounts =
        $@"(?<![\p{{Ll}}0-9]|[0-9][.,/-]|[0-9] (?:to|or|-) |half |over |than "
        + $@"|ty[ -])(?<amount>{Amount})(?:,? ?(?:and )?(?<amount>{Amount})){{0,3}}";

    private static readonly string[] NumberWords = "two three four five six seven eight nine ten".Split(' ');

    public static string? Read(string text, DateContext context)
    {
        // A year says that the text has a date of its own, which could not be read.
        if (context.Page.DownloadedAt?.ToUniversalTime() is not { } now || Year().IsMatch(text))
            return null;
        var time = new TimeFinder(text, context);
        if (NamedDay().Match(time.Rest) is { Success: true } named)
        {
            var days = new[] { ("twoBack", -2), ("back", -1), ("ahead", 1) }.Sum(each =>
                named.Groups[each.Item1].Success ? each.Item2 : 0
            );
            return time.Complete(DateOnly.FromDateTime(now.DateTime).AddDays(days), time.Rest);
        }
        if (Now().IsMatch(text))
            return IsoDate.Of(Truncate(now, TimeSpan.TicksPerMinute));
        return Distance().Matches(text) is [var distance] ? Move(now, distance, time) : null;
    }

    private static string? Move(DateTimeOffset moment, Match distance, TimeFinder time)
    {
        var sign = distance.Groups["ahead"].Success ? 1 : -1;
        foreach (var amount in distance.Groups["amount"].Captures.Select(each => OneAmount().Match(each.Value)))
        {
            var count = sign * CountOf(amount.Groups["count"].Value);
            int In(string unit) => amount.Groups[unit].Success ? count : 0;
            if (Math.Abs(In("years")) > 200 || Math.Abs(In("months")) > 2400)
                return null;
            moment =
                moment.AddYears(In("years")).AddMonths(In("months"))
                + new TimeSpan((7 * In("weeks")) + In("days"), In("hours"), In("minutes"), In("seconds"));
        }
        if (distance.Groups["seconds"].Success)
            return IsoDate.Of(Truncate(moment, TimeSpan.TicksPerSecond));
        if (distance.Groups["minutes"].Success || distance.Groups["hours"].Success)
            return IsoDate.Of(Truncate(moment, TimeSpan.TicksPerMinute));
        return time.Complete(DateOnly.FromDateTime(moment.DateTime), time.Rest);
    }

    private static int CountOf(string count)
    {
        if (int.TryParse(count, CultureInfo.InvariantCulture, out var number))
            return number;

        // Every other word means one.
        return Array.IndexOf(NumberWords, count.ToLowerInvariant()) + 2;
    }

    private static DateTimeOffset Truncate(DateTimeOffset moment, long ticks) =>
        moment.AddTicks(-(moment.Ticks % ticks));

    [GeneratedRegex(@"\b(?:19|20)[0-9]{2}\b")]
    private static partial Regex Year();

    [GeneratedRegex($"^{Amount}$", RegexOptions.IgnoreCase)]
    private static partial Regex OneAmount();

    [GeneratedRegex(
        $@"{Amounts} ?(?:(?:ago|fa|geleden|temu|назад|atrás)\b|前|전|(?<ahead>from now))"
            + $@"|(?:\b(?:vor|il y a|hace|há)|^(?:\p{{L}}+s )?(?<ahead>in)) {Amounts}(?! ago)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Distance();

    // Only a label or a word such as "Posted" may come first: "USA Today" is no date.
    [GeneratedRegex(
        @"^(?:.*: ?|(?:\p{L}+ )?(?:\p{L}{3,}(?:ed|é|ado|ato|iert)|ends|due|seen) )? *(?:"
            + "(?<twoBack>(?:the )?day before yesterday|vorgestern|avant-hier|anteayer|anteontem|позавчера|前天|一昨日)"
            + "|(?<back>yesterday|gestern|hier|ayer|ontem|ieri|gisteren|wczoraj|včera|igår"
            + "|i går|dün|вчера|вчора|昨天|昨日|어제)"
            + "|(?<ahead>tomorrow|demain|amanhã|domani|jutro|завтра|明天|明日|내일)"
            + "|today|heute|aujourd'hui|hoy|hoje|oggi|vandaag|dzisiaj|dziś|dnes|idag|i dag"
            + "|bugün|сегодня|сьогодні|今天|今日|오늘"
            + @")\W*(?:\p{L}{1,4}\b\W*(?<= {2,}\W*))?(?:a las\W*|(?:at )?noon|Uhr)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NamedDay();

    [GeneratedRegex(
        @"^(?:\p{L}+ed )?(?:just now|(?:a moment|moments|a few seconds) ago|gerade eben|à l'instant|только что|刚刚)\W*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Now();
}
