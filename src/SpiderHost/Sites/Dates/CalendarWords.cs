using System.Collections.Concurrent;
using System.Globalization;
using System.Text;

namespace SpiderHost.Sites.Dates;

/// <summary>The names of months, and of morning and afternoon, in the languages that .NET knows.</summary>
internal sealed class CalendarWords
{
    /// <summary>Stands for a word that means different things in different languages.</summary>
    public const int Ambiguous = -1;

    // Taken from every language, three-letter abbreviations would clash with each other and with ordinary words.
    private const string CommonLanguages =
        "af ar az be bg bn bs ca cs da de el en es et fi fil fr gl he hi hr hu hy id is it "
        + "ja ka kk ko lt lv mk ms nb nl "
        + "pl pt ro ru sk sl sq sr sv sw ta th tr uk ur uz vi zh";

    private const int MinPrefix = 4;

    private static readonly ConcurrentDictionary<string, CalendarWords> ByCulture = [];
    private static readonly Lazy<CalendarWords> AnyLanguage = new(OfAllCultures);

    private readonly Dictionary<string, int> _months = [];
    private readonly Dictionary<string, int> _monthStarts = [];
    private readonly Dictionary<string, int> _halves = [];

    /// <summary>The month from 1 to 12, <see cref="Ambiguous"/>, or 0 for a word that is no month.</summary>
    public static int MonthOf(string word, DateContext context) =>
        Find(context, Fold(word), (words, key) =>
            words._months.GetValueOrDefault(key, words._monthStarts.GetValueOrDefault(key))
        );

    /// <summary>1 for a word like "am", 2 for one like "pm", and 0 or less for any other.</summary>
    public static int HalfOfDay(string word, DateContext context) =>
        Find(context, Fold(word), (words, key) => words._halves.GetValueOrDefault(key));

    private static int Find(DateContext context, string key, Func<CalendarWords, string, int> meaning)
    {
        int In(CultureInfo? culture) =>
            culture is null ? 0 : meaning(ByCulture.GetOrAdd(culture.Name, _ => Of(culture)), key);

        // Loading a language takes time, so the likeliest come first.
        var found = In(context.Culture);
        found = found == 0 ? In(CultureInfo.InvariantCulture) : found;
        found = found == 0 ? In(Cultures.Of(context.Page)) : found;
        return found == 0 ? meaning(AnyLanguage.Value, key) : found;
    }

    private static CalendarWords Of(CultureInfo culture)
    {
        var words = new CalendarWords();
        words.Add(culture.DateTimeFormat, withShortForms: true);
        return words;
    }

    private static CalendarWords OfAllCultures()
    {
        var (words, common) = (new CalendarWords(), CommonLanguages.Split(' '));
        foreach (
            var culture in Cultures.All.Where(culture =>
                culture.IsNeutralCulture
                || culture.Name.StartsWith("ar-", StringComparison.Ordinal)
                || culture.Name == "de-AT"
            )
        )
        {
            // The months of the Persian and Islamic calendars are not ours under other names.
            if (culture.Calendar is GregorianCalendar or ThaiBuddhistCalendar)
                words.Add(culture.DateTimeFormat, common.Contains(culture.TwoLetterISOLanguageName));
        }
        return words;
    }

    /// <summary>A word without its case, accents, points and spaces.</summary>
    private static string Fold(string word)
    {
        var folded = new StringBuilder(word.Length);
        foreach (var character in word.Normalize(NormalizationForm.FormD).ToLowerInvariant())
        {
            var plain = character switch
            {
                'ı' => 'i',
                'ł' => 'l',
                'ς' => 'σ',

                // Bengali is written with either of these vowels.
                '\u09c0' => '\u09bf',
                _ => character,
            };
            if (plain is not ('.' or ' ' or '-' or '\u00a0' or '\u202f' or '॰' or '׳' or (>= '\u0300' and <= '\u036f')))
                folded.Append(plain);
        }
        return folded.ToString();
    }

    private static void Put(Dictionary<string, int> table, string key, int value) =>
        table[key] = table.GetValueOrDefault(key, value) == value ? value : Ambiguous;

    private void Add(DateTimeFormatInfo format, bool withShortForms)
    {
        for (var month = 1; month <= 12; month++)
        {
            foreach (
                var name in new[] { format.MonthNames, format.MonthGenitiveNames }.Select(names =>
                    KeyOf(names[month - 1])
                )
            )
            {
                if (withShortForms || name.Length >= MinPrefix)
                    Put(_months, name, month);
                for (var length = MinPrefix; withShortForms && length < name.Length; length++)
                    Put(_monthStarts, name[..length], month);
            }
            if (!withShortForms)
                continue;
            Put(_months, KeyOf(format.AbbreviatedMonthNames[month - 1]), month);
            Put(_months, KeyOf(format.AbbreviatedMonthGenitiveNames[month - 1]), month);
        }
        if (withShortForms)
        {
            Put(_halves, Fold(format.AMDesignator), 1);
            Put(_halves, Fold(format.PMDesignator), 2);
        }
    }

    // Catalan's names come with their "of".
    private static string KeyOf(string name) => Fold(name.Replace("de ", "").Replace("d’", ""));
}
