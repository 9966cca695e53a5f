using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Numbers;

/// <summary>Reads what multiplies a number: the k of 1.2k, the m of £5m, or a word such as "million".</summary>
internal static partial class Multipliers
{
    private const decimal Thousand = 1000;
    private const decimal Million = Thousand * Thousand;
    private const decimal Billion = Million * Thousand;
    private const decimal Trillion = Billion * Thousand;

    // A factor of null marks a word that differs between languages: "mil" is a thousand in Spanish and a million in
    // Czech, and a German "Billion" is an English trillion.
    private static readonly Dictionary<string, decimal?> Words = Table(
        (100, "hundred"),
        (
            Thousand,
            "thousand thousands tsd tausend tys tis tisíc tysięcy тыс тысяч тысячи тысяча тис хил mila "
                + "duizend ribu rb nghìn ngàn tkr teur keur ksek ألف هزار"
        ),
        (100_000, "lakh lakhs lac lacs लाख"),
        (
            Million,
            "million millions mn mln mio millionen millón millones milhão milhões milione milioni miljoen "
                + "miljon miljoner millioner miljoonaa milj milion miliony milionów milionů milioane millió "
                + "milyon млн миллион миллиона миллионов juta jt triệu mkr meur musd msek mnok mdkk مليون میلیون ล้าน"
        ),
        (10_000_000, "crore crores करोड़"),
        (
            Billion,
            "billion billions bn bln mrd mld mlrd mds milliard milliards milliarde milliarden miliardo "
                + "miliardi miljard miljarder milliarder miliard miliardy miliardów milliárd milyar miliar "
                + "bilhão bilhões млрд миллиард миллиарда миллиардов mdkr tỷ مليار میلیارد"
        ),
        (Trillion, "trillion trillions trn трлн triliun trilyon"),
        (null, "mil mill bil bill billionen billón billones bilion biljoen dozen")
    );

    // These are ordinary words or units as well, and multiply only an amount of money.
    private static readonly Dictionary<string, decimal?> MoneyWords = Table(
        (Thousand, "k bin mille ezer"),
        (Million, "m mm mi"),
        (10_000_000, "cr"),
        (Billion, "b bi md"),
        (Trillion, "tn")
    );

    /// <summary>The factor that follows a number: 1 if there is none, and null if it is unsure.</summary>
    /// <param name="text">The whole text.</param>
    /// <param name="digits">The number as it is written.</param>
    /// <param name="culture">The culture that the user gave.</param>
    public static decimal? After(string text, Group digits, CultureInfo? culture)
    {
        var end = digits.Index + digits.Length;
        if (end == text.Length || NextWord().Match(text, end) is not { Success: true } next)
            return 1;
        var (word, rest) = (next.Groups[1].Value, text[(next.Index + next.Length)..]);
        if (!char.IsAscii(word[0]) && EastAsian().Match(word) is { Success: true } signs)
            return OfEastAsian(signs);
        if (!Words.TryGetValue(word, out var factor))
            return OfLetter(word, text, digits.Value, isAttached: text[end] != ' ', rest);

        var isFollowedByAnother =
            NextWord().Match(rest) is { Success: true } more && Words.ContainsKey(more.Groups[1].Value);
        var isLongScale =
            word.StartsWith("billion", StringComparison.OrdinalIgnoreCase)
            && culture is { TwoLetterISOLanguageName: not "en" };
        return isFollowedByAnother || isLongScale ? null : factor;
    }

    private static decimal? OfLetter(string word, string text, string digits, bool isAttached, string rest)
    {
        // An Indian lakh, a trillion or a thousand euros, but also a litre or a tonne.
        if (word is "L" or "T" or "t" or "tr" && isAttached && Currencies.AreIn(text))
            return word == "T" && text.Contains('$') ? Trillion : null;
        if (!MoneyWords.TryGetValue(word, out var factor) || RestOfWord().IsMatch(rest))
            return 1;
        if (Currencies.AreIn(text) || (word.Length == 1 && Counted().IsMatch(rest)))
            return factor;

        // With nothing to say what is counted, 3000K is a temperature, 5B a seat and 5 M a concentration.
        var standsAlone = isAttached && rest is "" or "+" && digits.Split('.', ',')[0].Length <= 3;
        return word switch
        {
            "k" => factor,
            "K" or "M" => standsAlone ? factor : null,
            "B" => standsAlone && digits.AsSpan().ContainsAny('.', ',') ? factor : null,
            _ => 1,
        };
    }

    private static decimal? OfEastAsian(Match signs)
    {
        // 千米 is a kilometre, and 千克 a kilogram.
        if (signs.Groups["unit"].Success)
            return 1;
        var factor = 1m;
        foreach (var sign in signs.Value)
        {
            factor *= sign switch
            {
                '百' or '백' => 100,
                '千' or '천' => Thousand,
                '万' or '萬' or '만' => 10_000,
                _ => 100_000_000,
            };
        }
        return factor;
    }

    private static Dictionary<string, decimal?> Table(params (decimal? Factor, string Words)[] rows) =>
        rows.SelectMany(row => row.Words.Split(' ').Select(word => (word, row.Factor)))
            .ToDictionary(StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"\G ?([\p{Lu}\p{Ll}]+|[\p{Lo}\p{M}]+)")]
    private static partial Regex NextWord();

    // The letter only starts something else, as in "m²" and "M&S".
    [GeneratedRegex(@"^(?:[²³23]|[&.-]\p{L})")]
    private static partial Regex RestOfWord();

    [GeneratedRegex("^(?:(?<unit>千[米克瓦卡焦])|[百千万萬億亿백천만억]{1,2})")]
    private static partial Regex EastAsian();

    [GeneratedRegex(
        @"^\+? (?:views|followers|subscribers|likes|reviews|ratings|votes|downloads|installs|users|members|people"
            + @"|comments|shares|plays|stars|sold|visitors|copies|residents)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Counted();
}
