using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Dates;

/// <summary>Takes the time of day, with its zone, out of a text that also names a day.</summary>
internal sealed partial class TimeFinder
{
    // Enough for a day of the week and an "at".
    private const int MaxGap = 16;

    private const string Hour = "(?<hour>[0-9]{1,2})";
    private const string Meridiem = @"(?<half>[ap])\.? ?m\b\.?";
    private const string EastAsianHalf = "(?<before>上午|下午|中午|凌晨|早上|晚上|晚|午前|午後|오전|오후|ÖÖ|ÖS)";

    private readonly DateContext _context;
    private readonly List<TimeOnly?> _times = [];
    private TimeSpan? _offset;
    private Range _firstTime;

    public TimeFinder(string text, DateContext context)
    {
        _context = context;
        Rest = Take(Clock(), text);
    }

    /// <summary>The text with its times blanked.</summary>
    public string Rest { get; }

    /// <summary>
    /// The day with its time in ISO 8601. Null if there is a time that cannot be read. Of two times, neither is given.
    /// </summary>
    /// <param name="day">The day.</param>
    /// <param name="rest">What is left of <see cref="Rest"/> once the day is blanked with #.</param>
    public string? Complete(DateOnly day, string rest)
    {
        // 12.30 looks like part of a date, so it is looked for only now.
        if (_times.Count == 0)
            Take(LooseClock(), rest);
        if (_times.Count == 0 && NamedTime().Match(rest) is { Success: true } named)
        {
            _times.Add(new TimeOnly(named.Groups["noon"].Success ? 12 : 0, 0));
            _firstTime = named.Index..(named.Index + named.Length);
        }
        if (_times.Contains(null) || (_times.Count == 0 && UnreadTime().IsMatch(rest)))
            return null;
        if (_times.Distinct().ToList() is not [var time] || !IsBesideDay(rest))
            return IsoDate.Of(day);

        // Git and C write the zone after the year.
        var afterDay = rest.LastIndexOf('#') + 1;
        return IsoDate.Of(day, time, _offset ?? TimeZones.Read(rest, ref afterDay));
    }

    private static int Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    // A time that is far from the day, as in a headline after it, is the time of something else.
    private bool IsBesideDay(string rest)
    {
        var (before, after) = (rest[.._firstTime.Start], rest[_firstTime.End..]);
        var gap = before.Contains('#')
            ? before[(before.LastIndexOf('#') + 1)..]
            : after[..Math.Max(0, after.IndexOf('#'))];
        return gap.Count(char.IsLetterOrDigit) <= MaxGap;
    }

    private string Take(Regex clock, string text)
    {
        for (var match = clock.Match(text); match.Success; match = clock.Match(text, match.Index + 1))
        {
            var end = match.Index + match.Length;
            var half = HalfOf(match, text, ref end);
            var time = TimeOf(match, half);
            if (RangeEnd().Match(text, end) is { Success: true } range && !IsOffset(match, range, time))
            {
                // In "9:00-11:00 pm" the first time may be in either half of the day.
                if (half == 0 && range.Groups["half"].Success && time is { Hour: <= 12 } start)
                    time = StartOfRange(start, range);
                end += range.Length;
            }
            if (_times.Count == 0)
                _firstTime = match.Index..end;
            _times.Add(time);
            _offset = TimeZones.Read(text, ref end) ?? _offset;
            text = string.Concat(text.AsSpan(0, match.Index), new string(' ', end - match.Index), text.AsSpan(end));
        }
        return text;
    }

    /// <summary>1 for before noon, 2 for after it, and 0 if the text does not say.</summary>
    private int HalfOf(Match time, string text, ref int end)
    {
        if (time.Groups["half"].Success)
            return time.Groups["half"].Value is "a" or "A" ? 1 : 2;
        if (time.Groups["before"].Success)
            return time.Groups["before"].Value is "上午" or "凌晨" or "早上" or "午前" or "오전" or "ÖÖ" ? 1 : 2;
        if (PartOfDay().Match(text, end) is { Success: true } part)
        {
            end += part.Length;
            var isSmallHour = part.Groups["night"].Success && Number(time.Groups["hour"]) is < 6 or 12;
            return part.Groups["morning"].Success || isSmallHour ? 1 : 2;
        }
        if (Number(time.Groups["hour"]) > 12 || LastWord().Match(text, end) is not { Success: true } word)
            return 0;
        var half = Math.Max(0, CalendarWords.HalfOfDay(word.Value, _context));
        end += half == 0 ? 0 : word.Length;
        return half;
    }

    private static TimeOnly? TimeOf(Match time, int half)
    {
        var (hour, minute, second) = (
            Number(time.Groups["hour"]),
            Number(time.Groups["minute"]),
            Number(time.Groups["second"])
        );
        if (half != 0 && hour <= 12)
            hour = (hour % 12) + (half == 2 ? 12 : 0);
        if (hour > 23 || minute > 59 || second > 59)
            return null;
        var ticks = int.Parse(
            time.Groups["fraction"].Value.PadRight(7, '0').AsSpan(0, 7),
            CultureInfo.InvariantCulture
        );
        return new TimeOnly(hour, minute, second).Add(TimeSpan.FromTicks(ticks));
    }

    /// <summary>Tells the zone of "09:00:00-05:00" from the end of "09:00-11:00".</summary>
    private static bool IsOffset(Match time, Match range, TimeOnly? start)
    {
        var written = range.Value.TrimStart();
        if (
            written is not ['-', '0' or '1', _] and not ['-', '0' or '1', _, ':', '0' or '3', '0']
            || Number(range.Groups["hour"]) > 12
        )
            return false;
        if (time.Groups["second"].Success || time.Groups["iso"].Success || range.Value[0] == ' ')
            return true;

        // A range that ends before it starts would have to begin in the evening.
        return start is { Hour: < 17 } && Number(range.Groups["hour"]) < start.Value.Hour - 1 && written.Length > 3;
    }

    private static TimeOnly StartOfRange(TimeOnly start, Match range)
    {
        var endsAfterNoon = range.Groups["half"].Value is "p" or "P";
        var crossesHalves = start.Hour % 12 > Number(range.Groups["hour"]) % 12;
        return new TimeOnly((start.Hour % 12) + (endsAfterNoon != crossesHalves ? 12 : 0), start.Minute);
    }

    // German's "am" before a day means "on".
    [GeneratedRegex(
        $@"(?:{EastAsianHalf} ?)?(?<![0-9+]|(?<![0-9]{{4}}):|(?<![0-9]{{4}}"
            + $@"|[0-9]\.[0-9]{{2}})\.(?<=[0-9]\.))(?<iso>(?<=[0-9])T)?{Hour}(?:"
            + @":(?<minute>[0-9]{2})(?::(?<second>[0-9]{2})(?:[.,](?<fraction>[0-9]+))?)?(?![0-9])"
            + $@"(?: ?(?!am [0-9]{{1,2}}\.){Meridiem})?"
            + $@"|(?:\.(?<minute>[0-9]{{2}}))? ?(?!am [0-9]{{1,2}}\.){Meridiem}"
            + @"| ?h ?(?<minute>[0-9]{2})(?![0-9])"
            + @"| ?[時时點点시](?!間|간) ?(?:(?<minute>[0-9]{1,2}) ?[分분]? ?(?:(?<second>[0-9]{1,2}) ?[秒초])?)?)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Clock();

    // An hour with a point or with no minutes counts only beside the day, or with a word that says it is a time.
    [GeneratedRegex(
        $@"(?<=#[.,]? (?:- )?|\b(?:at|um|om|kl|klo|à|alle|ore|las|às|в|u|v|o|pukul)\.? ){Hour}\.(?<minute>[0-9]{{2}})"
            + @"(?:\.(?<second>[0-9]{2}))?(?![0-9]| ?[%\p{Sc}])(?= ?[\p{L}.]{0,4}$| ?-| Uhr| uur)"
            + $@"|(?<![0-9.,]){Hour}(?:\.(?<minute>[0-9]{{2}}))?(?= ?(?:Uhr|uur|o'clock"
            + @"|heures)\b|(?<=[àa]s? [0-9]+) ?h\b)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LooseClock();

    [GeneratedRegex(
        $@"\G(?: ?[-—~] ?| (?:to|until|till|bis|à|a|tot) ){Hour}"
            + $@"(?:(?:[:.h][0-9]{{2}}){{1,2}}(?![0-9]|\.[0-9])(?: ?{Meridiem})?| ?{Meridiem})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RangeEnd();

    [GeneratedRegex(
        @"\G(?: Uhr| o'clock)? (?:(?<morning>in the morning|morgens|du matin|de la mañana|da manhã|утра"
            + @"|ранку|sáng|صباحا|पूर्वाह्न|सुबह|সকাল)"
            + @"|(?<night>at night|nachts|de la noche|da noite|ночи|रात|রাত)|in the (?:afternoon"
            + @"|evening)|nachmittags|abends"
            + @"|du soir|de l'après-midi|de la tarde|da tarde|дня|вечера|вечора|chiều|tối|مساء|अपराह्न|शाम|বিকাল)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PartOfDay();

    [GeneratedRegex("(?<![+0-9])[0-9]+:[0-9]")]
    private static partial Regex UnreadTime();

    // A Latin word with more after it is more likely part of a sentence than a language's "pm".
    [GeneratedRegex(@"\G ?(?:[\p{L}.]{1,8}$|[\p{L}\p{M}.-[\u0000-\u024f]][\p{L}\p{M}.]*)")]
    private static partial Regex LastWord();

    [GeneratedRegex(
        @"\b(?:(?<noon>noon|midday|midi|mittags?|mediodía|meio-dia|mezzogiorno|podne|poledne|południe|полдень)"
            + @"|midnight|minuit|mitternacht|medianoche|meia-noite|mezzanotte|ponoć|půlnoc|północy?|полночь)\W*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NamedTime();
}
