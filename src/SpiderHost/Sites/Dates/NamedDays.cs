using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Dates;

/// <summary>
/// Finds the days whose month is written as a word, with the day and the year around it in any order.
/// </summary>
internal static partial class NamedDays
{
    // Arabic has names of several words.
    private const int MaxWordsInName = 3;

    private static readonly ThaiBuddhistCalendar Thai = new();

    // The places of the day and of the year: -1 is just before the month's name, and 1 just after it.
    private static readonly (int Day, int Year)[] Orders = [(-1, 1), (1, 2), (1, -1), (-1, -2)];

    // The endings of ordinal numbers, and the words for "of", "day" and "year".
    private static readonly HashSet<string> Fillers = new(
        "st nd rd th er e º ª o of the day de del d di m gada г го года р року ngày năm พ.ศ. ค.ศ. লা রা ঠা শে ই".Split(
            ' '
        ),
        StringComparer.OrdinalIgnoreCase
    );

    public static List<DayMatch> In(string text, DateContext context)
    {
        var tokens = Token()
            .Matches(text)
            .Select(match => match.Groups[1])
            .Where(token => !Fillers.Contains(token.Value))
            .ToList();
        var found = new List<DayMatch>();
        for (var first = 0; first < tokens.Count; first++)
        {
            for (
                var last = first;
                last < Math.Min(tokens.Count, first + MaxWordsInName) && char.IsLetter(tokens[last].Value[0]);
                last++
            )
            {
                if (
                    Around(tokens, first, last, context) is { } day
                    && !found.Exists(earlier => earlier.End > day.Start)
                )
                    found.Add(day);
            }
        }
        return found;
    }

    /// <summary>The day whose month is named by the tokens from first to last, if there is one.</summary>
    private static DayMatch? Around(List<Group> tokens, int first, int last, DateContext context)
    {
        Group? NumberAt(int place) =>
            tokens.ElementAtOrDefault(place < 0 ? first + place : last + place) is { } token
            && char.IsAsciiDigit(token.Value[0])
                ? token
                : null;

        foreach (var order in Orders)
        {
            if (NumberAt(order.Day) is not { Length: <= 2 } day || NumberAt(order.Year) is not { Length: 4 } year)
                continue;
            var name = string.Join(' ', tokens[first..(last + 1)].Select(token => token.Value));
            var month = CalendarWords.MonthOf(name, context);
            if (month == 0)
                return null;

            Group[] parts = [day, year, tokens[first], tokens[last]];
            var calendar = name[0] is >= 'ก' and <= '๛' ? Thai : context.Culture?.Calendar;
            return new DayMatch(
                DayFinder.DayOf(NumberOf(year), month, NumberOf(day), calendar),
                parts.Min(part => part.Index),
                parts.Max(part => part.Index + part.Length)
            );
        }
        return null;
    }

    private static int NumberOf(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    // Thai joins its word for "month" to the name, and abbreviates with dots. A symbol such as | or $ splits a date.
    [GeneratedRegex(@"(?:เดือน)?([0-9]+|[ก-๛][ก-๛.]*|[\p{L}\p{M}]+|[|#%:\p{Sc}])")]
    private static partial Regex Token();
}
