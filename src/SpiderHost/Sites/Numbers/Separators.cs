using System.Globalization;
using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Numbers;

/// <summary>Tells a number's decimal point from the separators of its thousands.</summary>
internal static partial class Separators
{
    /// <summary>
    /// The digits with a point and no grouping. Null if they are no number, or could be two different ones.
    /// </summary>
    public static string? Normalize(Group match, string text, CultureInfo? culture, Response page)
    {
        var digits = match.Value;
        var last = digits.AsSpan().LastIndexOfAny('.', ',');
        var hasFraction = last >= 0 && !digits.AsSpan(0, last).Contains(digits[last]);
        if (hasFraction && digits.Length - last == 4 && last is >= 1 and <= 3 && digits[0] != '0')
        {
            if (IsDecimalPoint(match, digits[last], text, culture, page) is not { } isPoint)
                return null;
            hasFraction = isPoint;
        }

        var groups = (hasFraction ? digits[..last] : digits).Split('.', ',', ' ', '\'');
        if (groups.Length > 1 && !AreThousands(groups))
            return null;
        return hasFraction ? $"{string.Concat(groups)}.{digits[(last + 1)..].Replace(" ", "")}" : string.Concat(groups);
    }

    // Groups have three digits, or two before the last in India. That tells 1.234.567 from a date or a version.
    private static bool AreThousands(string[] groups) =>
        groups[0].Length is >= 1 and <= 3 && groups[^1].Length == 3 && groups[1..].All(group => group.Length is 2 or 3);

    /// <summary>
    /// For a number such as 1.234 or 45,000, whose digits allow both readings. Null if nothing settles it.
    /// </summary>
    private static bool? IsDecimalPoint(Group digits, char separator, string text, CultureInfo? culture, Response page)
    {
        var after = text[(digits.Index + digits.Length)..];
        if (NoCents().IsMatch(after))
            return false;
        if (culture is not null)
            return separator == DecimalPointOf(culture);

        var currency = Currencies.In(text);
        if (Multipliers.After(text, digits, culture) != 1)
            return currency is Currency.None or Currency.Other && EnglishMultiplier().IsMatch(after)
                ? separator == '.'
                : null;
        if (currency is not (Currency.None or Currency.Whole) && PerMeasure().IsMatch(after))
            return true;
        if (separator == ',')
            return currency == Currency.Thousandths ? null : false;
        return currency switch
        {
            Currency.Thousandths => true,
            Currency.Whole or Currency.DecimalComma => false,
            _ => IsPointOfFraction(digits.Value, text, after, isMoney: currency == Currency.Other, page),
        };
    }

    private static bool? IsPointOfFraction(string digits, string text, string after, bool isMoney, Response page)
    {
        // Few people pad a large fraction with zeros, but many round their thousands.
        var looksRounded = digits.Length > 5 && digits.EndsWith(isMoney ? "0" : "00", StringComparison.Ordinal);
        if (!isMoney && !(looksRounded && text.Trim() == digits))
            return true;
        if (Cultures.Of(page) is { } language && (isMoney || DecimalPointOf(language) == '.'))
            return DecimalPointOf(language) == '.';

        // The countries that put the euro after the number all write a decimal comma.
        if (Euro().IsMatch(after))
            return false;
        return looksRounded || Euro().IsMatch(text) ? null : true;
    }

    private static char DecimalPointOf(CultureInfo culture) =>
        PlainCharacters.Of(culture.NumberFormat.NumberDecimalSeparator[0]);

    [GeneratedRegex("^[.,:] ?[-—=]")]
    private static partial Regex NoCents();

    [GeneratedRegex("^ ?(?:[kmb]|[mbt]n|thousand|[mb]illion|trillion|lakh|crore|cr)s?\\b", RegexOptions.IgnoreCase)]
    private static partial Regex EnglishMultiplier();

    // Fuel and power are priced to a tenth of a cent.
    [GeneratedRegex(@"(?:/|\bper )\s*(?:l|lit(?:re|er|ro)|gal|gallon|kWh)\b", RegexOptions.IgnoreCase)]
    private static partial Regex PerMeasure();

    [GeneratedRegex("^ ?(?:€|eur)", RegexOptions.IgnoreCase)]
    private static partial Regex Euro();
}
