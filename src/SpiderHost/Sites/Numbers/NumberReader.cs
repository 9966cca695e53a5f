using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Numbers;

/// <summary>Reads the one number in a text. Where it would have to guess, as in "10-20", it gives null.</summary>
internal static partial class NumberReader
{
    private const int MaxLength = 1000;
    private const string RaisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    public static decimal? Read(string text, CultureInfo? culture, Response page)
    {
        if (text.Length > MaxLength || Unreadable().IsMatch(text))
            return null;
        text = Footnotes.WithoutBracketed(PlainCharacters.Of(text));
        var first = Number().Match(text);
        if (!first.Success)
            return null;
        var second = first.NextMatch();
        if (!second.Success)
            return ValueOf(first, text, RaisedCentsAfter(first, text), culture, page);
        if (PriceWithRemark().Match(text) is { Success: true } remarked && IsPrice(remarked.Groups[1].Value))
            return Read(remarked.Groups[1].Value, culture, page);
        if (second.NextMatch().Success)
            return null;

        var between = text[(first.Index + first.Length)..second.Index];
        if (AreCents(second, between, text))
            return ValueOf(first, text, second.Value, culture, page);

        // Shops write a price twice, once for the eye and once for screen readers.
        var value = ValueOf(first, text, cents: null, culture, page);
        var isPrice = Currencies.AreIn(text) && Currencies.Remove(between).AsSpan().Trim(" |").IsEmpty;
        return isPrice && value == ValueOf(second, text, cents: null, culture, page) ? value : null;
    }

    private static bool IsPrice(string text) => Currencies.AreIn(text) || text is [.., '.' or ',', _, _];

    /// <summary>True for the 99 of "118, 99 TL" and of "35€ 99". Without a currency, "12, 14" is a list.</summary>
    private static bool AreCents(Match second, string between, string text)
    {
        if (second.Length != 2 || !second.Value.All(char.IsAsciiDigit))
            return false;
        var after = text[(second.Index + 2)..];
        if (between is "€" or "€ " or " € " or "$" or "$ ")
            return text.Count(between.Trim()[0]) == 1 && !after.Any(each => char.IsLetter(each) || each == '%');
        return between is ", " or ". " or " ," or " ." or " , " or " . "
            && Currencies.AreIn(text)
            && Currencies.Remove(after).TrimStart() is [] or ['*' or '/' or '.' or '(', ..];
    }

    private static string? RaisedCentsAfter(Match number, string text) =>
        text.AsSpan(number.Index + number.Length).TrimStart(".,") is [var one, var two, ..]
        && RaisedDigits.Contains(one)
        && RaisedDigits.Contains(two)
        && Currencies.AreIn(text)
            ? $"{RaisedDigits.IndexOf(one)}{RaisedDigits.IndexOf(two)}"
            : null;

    private static decimal? ValueOf(Match match, string text, string? cents, CultureInfo? culture, Response page)
    {
        var (written, exponent) = (match.Groups["digits"], match.Groups["exponent"].Value);
        var digits = cents is null
            ? Separators.Normalize(written, text, culture, page)
            : WithCents(written.Value, cents);
        if (
            digits is null
            || !decimal.TryParse(digits + exponent, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        )
            return null;
        if (Multipliers.After(text, match, culture) is not { } factor || number > decimal.MaxValue / factor)
            return null;
        if (factor != 1)
            number = WithoutTrailingZeros(number * factor);
        return IsNegative(text, match.Index) ? -number : number;
    }

    private static string? WithCents(string whole, string cents) =>
        WholeNumber().IsMatch(whole) ? $"{string.Concat(whole.Where(char.IsAsciiDigit))}.{cents}" : null;

    private static decimal WithoutTrailingZeros(decimal number) =>
        decimal.IsInteger(number) ? decimal.Truncate(number) : number;

    private static bool IsNegative(string text, int start) =>
        text.AsSpan().ContainsAny('-', '(') && (Minus().IsMatch(text.AsSpan(0, start)) || Accounting().IsMatch(text));

    // As in "£34.12 (£40.94 inc. VAT)".
    [GeneratedRegex(@"^([^()]*[0-9][^()]*?) ?\([^()]*\)\W*$")]
    private static partial Regex PriceWithRemark();

    // Fractions, and powers of ten.
    [GeneratedRegex(@"[¼½¾\u2150-\u215e]|(?<![\d.,\p{Sc}])10[⁰¹²³⁴-⁹⁻]")]
    private static partial Regex Unreadable();

    // A leading point counts unless it ends a word, as in "Rs.500" and "S/.500". The 2 of "m2" is part of the unit.
    [GeneratedRegex(
        @"(?!(?<=(?:\d ?|/)(?:[ckm]?m|ft))[23]\b)"
            + @"(?<digits>(?:(?<![\p{L}./]|\d )\.|^,)?[0-9]+(?:[.,'][0-9]+| [0-9]{3}(?![0-9]))*)"
            + @"(?<exponent>[eE][+-]?[0-9]+)?"
    )]
    private static partial Regex Number();

    [GeneratedRegex("^(?:[0-9]+|[0-9]{1,3}(?:[.,' ][0-9]{2,3})*[.,' ][0-9]{3})$")]
    private static partial Regex WholeNumber();

    // A hyphen that follows a word, as in "SKU-12", or stands between spaces, as in "Sale - $5", is not a sign.
    [GeneratedRegex(@"(?:^ *- ?|(?<![\p{L}\d])-)(?:[A-Z]{0,3}\p{Sc} ?|[A-Z]{3} ?)?$")]
    private static partial Regex Minus();

    [GeneratedRegex(
        @"^ *(?:\( ?\p{Sc}[\d., ]+(?:[kKmMB]|bn)?\)|\p{Sc} ?\([\d., ]+\)|\([\d., ]+\p{Sc}\)"
            + @"|\([\d., ]+[.,]\d\d\)|[\d., ]*\d-) *$"
    )]
    private static partial Regex Accounting();
}
