using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Selectors;

namespace SpiderHost.Sites;

/// <summary>
/// Reads the one number in a text. Where it would have to guess, as in "10-20" or "1.2k", it gives null.
/// </summary>
internal static partial class NumberReader
{
    private const int MaxLength = 1000;

    /// <summary>
    /// What to read a match's number from. Two raised digits are a price's cents, and other raised text is a note.
    /// </summary>
    public static object? SourceOf(Selector match)
    {
        if (match is not NodeSelector { Name: not null } element)
            return match.FieldValue;
        var text = ReadableText.Of(element.Tree, element.Node, raised =>
            raised.TrimStart('.', ',') is [>= '0' and <= '9', >= '0' and <= '9'] cents ? $"^{cents}" : " "
        );
        return Cents()
            .Replace(text, match =>
                match.Groups[1].Value.Contains(',') ? $"{match.Groups[1]}." : $"{match.Groups[1]},"
            );
    }

    public static decimal? Read(string text, CultureInfo? culture)
    {
        if (
            text.Length > MaxLength
            || text.AsSpan().ContainsAny("¼½¾")
            || text.AsSpan().ContainsAnyInRange('\u2150', '\u215e')
        )
            return null;
        text = string.Concat(text.Select(Simplify));
        if (Number().Matches(text) is not [var match] || Multiplier().IsMatch(text, match.Index + match.Length))
            return null;
        if (
            WithoutGrouping(match.Groups["digits"].Value, culture) is not { } digits
            || !decimal.TryParse(
                digits + match.Groups["exponent"].Value,
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var number
            )
        )
        {
            return null;
        }
        return Minus().IsMatch(text.AsSpan(0, match.Index)) || Accounting().IsMatch(text) ? -number : number;
    }

    private static char Simplify(char character) =>
        character switch
        {
            '\u2212' or '\u2013' or '\uff0d' => '-',
            '\u2019' => '\'',
            '\u066b' or '\uff0e' => '.',
            '\u066c' or '\uff0c' => ',',
            _ when char.IsDigit(character) => (char)('0' + (int)char.GetNumericValue(character)),
            _ when char.IsWhiteSpace(character) => ' ',
            _ => character,
        };

    private static string? WithoutGrouping(string digits, CultureInfo? culture)
    {
        var last = digits.LastIndexOfAny(['.', ',']);
        var point = last >= 0 && IsDecimalPoint(digits, last, culture) ? last : digits.Length;
        var groups = digits[..point].Split('.', ',', ' ', '\'');

        // Groups have three digits, or two before the last in India. That tells 1.234.567 from a date or a version.
        if (
            groups.Length > 1
            && (
                groups[0].Length is 0 or > 3
                || groups[^1].Length != 3
                || groups[1..].Any(group => group.Length is not (2 or 3))
            )
        )
            return null;
        return point == digits.Length
            ? string.Concat(groups)
            : $"{string.Concat(groups)}.{digits[(point + 1)..].Replace(" ", "")}";
    }

    private static bool IsDecimalPoint(string digits, int index, CultureInfo? culture)
    {
        var whole = digits.AsSpan(0, index);
        if (whole.Contains(digits[index]))
            return false;
        var couldBeGroup = digits.Length - index == 4 && whole is [>= '1' and <= '9', ..] && whole.Length <= 3;
        return !couldBeGroup || digits[index] == Simplify(culture?.NumberFormat.NumberDecimalSeparator[0] ?? '.');
    }

    // A leading point counts unless it ends a word, as in "Rs.500". The 2 of "m2" is part of the unit.
    [GeneratedRegex(
        @"(?!(?<=\d ?(?:[ckm]?m|ft))[23]\b)"
            + @"(?<digits>(?:(?<![\p{L}.])\.|^,)?[0-9]+(?:[.,'][0-9]+| [0-9]{3}(?![0-9]))*)"
            + @"(?<exponent>[eE][+-]?[0-9]+)?"
    )]
    private static partial Regex Number();

    [GeneratedRegex(
        @"\G ?(?:[kKM]|B|bn|mn|Mio|Mrd|(?i:thousand|million|billion|trillion|lakh|crore|тыс|млн|млрд)s?"
            + @"|[万億亿千])(?![A-Za-z])"
    )]
    private static partial Regex Multiplier();

    // A hyphen that follows a word, as in "SKU-12", or stands between spaces, as in "Sale - $5", is not a sign.
    [GeneratedRegex(@"(?:^ *- ?|(?<![\p{L}\d])-)(?:[A-Z]{0,3}\p{Sc} ?|[A-Z]{3} ?)?$")]
    private static partial Regex Minus();

    [GeneratedRegex(
        @"^ *(?:\( ?\p{Sc}[\d., ]+\)|\p{Sc} ?\([\d., ]+\)|\([\d., ]+\p{Sc}\)|\([\d., ]+[.,]\d\d\)|[\d., ]*\d-) *$"
    )]
    private static partial Regex Accounting();

    [GeneratedRegex(@"([0-9][0-9.,]*?)[.,]? ?\^")]
    private static partial Regex Cents();
}
