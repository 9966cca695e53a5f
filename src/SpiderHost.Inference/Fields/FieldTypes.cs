using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Sites;
using SpiderHost.Sites.Numbers;

namespace SpiderHost.Inference.Fields;

/// <summary>
/// Decides which fields are numbers and dates. A field stays text where converting it could lose something.
/// </summary>
internal static partial class FieldTypes
{
    // A few values such as "Sold out" may stand where a price does. They become null, with a warning.
    private const double MinShare = 0.8;
    private const int MaxDateLength = 60;

    /// <summary>The field with its conversion, if it has one.</summary>
    /// <param name="field">The field as text.</param>
    /// <param name="hints">The words of its label and classes.</param>
    /// <param name="scopes">The records.</param>
    public static FieldDraft Convert(Candidate field, string hints, IReadOnlyList<Selector> scopes)
    {
        var (draft, texts) = (field.Draft, field.Found);
        if (
            draft.Type != FieldType.Text
            || draft.IsList
            || draft.Source == FieldSource.Article
            || texts.Count == 0
            || texts.Exists(text => text.Contains('\n'))
        )
            return draft;
        bool Works(FieldDraft converted, double share = MinShare) =>
            Candidate.TextsOf(converted, scopes).Count(text => text is not null) >= share * texts.Count;

        if (IsPrice(field, hints) || IsCount(texts, hints))
        {
            var number = draft with { Type = FieldType.Number };
            return Works(number) ? number : draft;
        }
        if (!LooksLikeDate(field, hints))
            return draft;
        var date = draft with { Type = FieldType.Date, Culture = OrderOfDayAndMonth(texts, scopes[0].Page) };
        var isDoubtful = date.Culture is null && texts.Exists(SlashDate().IsMatch);
        return !isDoubtful && Works(date, 0.9) ? date : draft;
    }

    public static bool IsPrice(Candidate field, string hints) =>
        field.Found.Share(text =>
            text.Length <= 40
            && text.Any(char.IsDigit)
            && (
                Currencies.AreIn(text)
                    ? Currencies.Remove(text).Count(char.IsLetter) <= (PriceName().IsMatch(hints) ? 20 : 6)
                    : PriceName().IsMatch(hints) && PlainNumber().IsMatch(text)
            )
        ) >= MinShare;

    public static bool LooksLikeDate(Candidate field, string hints)
    {
        var isNamed =
            field.Element?.Name?.EndsWith("time", StringComparison.Ordinal) == true || DateName().IsMatch(hints);
        return field.Found.Share(text =>
                text.Length <= MaxDateLength
                && !text.All(char.IsDigit)
                && (isNamed || Ago().IsMatch(text) || (DateShape().IsMatch(text) && Letters().Count(text) <= 5))
            ) >= MinShare;
    }

    /// <summary>True for a date that cannot be converted, such as one with no year.</summary>
    public static bool IsPartOfDate(string text) => text.Length <= 24 && PartOfDate().IsMatch(text);

    public static bool IsDoubtfulDate(string? text) => text is { Length: <= 20 } && SlashDate().IsMatch(text);

    /// <summary>What the values count, such as "comments" in "12 comments".</summary>
    public static string? UnitOf(List<string> texts) =>
        texts.ConvertAll(text => Counted().Match(text)) is var found && found.Share(each => each.Success) >= MinShare
            ? found
                .Where(each => each.Success)
                .Select(each => each.Groups["unit"].Value.ToLowerInvariant())
                .MaxBy(unit => unit.Length)
            : null;

    // Digits that name something, as an ISBN or a postcode does, are not a number.
    private static bool IsCount(List<string> texts, string hints) =>
        !IdentifierName().IsMatch(hints)
        && (
            UnitOf(texts) is not null
            || texts.TrueForAll(text =>
                PlainNumber().IsMatch(text) && text is not ['0', >= '0' and <= '9', ..] && !LongDigits().IsMatch(text)
            )
        );

    /// <summary>
    /// A culture for dates such as 01/02/2026, if one of them or the page's language shows which comes first.
    /// </summary>
    private static string? OrderOfDayAndMonth(List<string> texts, Response page)
    {
        var dates = texts.Select(text => SlashDate().Match(text)).Where(date => date.Success).ToList();
        bool IsDay(string part) =>
            dates.Exists(date => int.Parse(date.Groups[part].ValueSpan, CultureInfo.InvariantCulture) > 12);
        // Pages all over the world say that they are in American English.
        var own =
            Cultures.Of(page) is { TwoLetterISOLanguageName: not "en" } language
            && language.DateTimeFormat.ShortDatePattern.StartsWith('d')
                ? language.Name
                : null;
        return (dates.Count > 0, IsDay("first"), IsDay("second")) switch
        {
            (true, true, false) => own ?? "en-GB",
            (true, false, true) => "en-US",
            (true, false, false) => own,
            _ => null,
        };
    }

    [GeneratedRegex(@"(?<![0-9/-])(?<first>[0-9]{1,2})[/-](?<second>[0-9]{1,2})[/-](?:[0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex SlashDate();

    [GeneratedRegex(@"\b(?:19|20)[0-9]{2}(?![0-9])|[0-9]{1,2}/[0-9]{1,2}/[0-9]{2}")]
    private static partial Regex DateShape();

    [GeneratedRegex(@"\bago$|^(?:yesterday|today)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Ago();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Letters();

    [GeneratedRegex(@"^[-+]?(?:[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:\.[0-9]{1,2})?$")]
    private static partial Regex PlainNumber();

    [GeneratedRegex(@"(?<![\w/.-])[0-9]{1,2}/[0-9]{1,2}(?:/[0-9]{2,4}|\s+[0-9]{1,2}:[0-9]{2})")]
    private static partial Regex PartOfDate();

    [GeneratedRegex("[0-9]{8}")]
    private static partial Regex LongDigits();

    [GeneratedRegex(
        @"^\(?[0-9][0-9,.]*[kKM]? (?<unit>comments?|points?|views?|reviews?|repl(?:y|ies)|stars?|votes?|likes?"
            + @"|answers?|ratings?|downloads?|posts?|bytes?|words?)\)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Counted();

    [GeneratedRegex(@"price|\b(?:cost|preis|prix|precio|prezzo|prijs|cena)\b")]
    private static partial Regex PriceName();

    [GeneratedRegex(
        @"\b(?:date\w*|time\w*|published|pub date|posted|updated|created|modified|datum|fecha|filed|issued|closes"
            + @"|deadline)\b"
    )]
    private static partial Regex DateName();

    [GeneratedRegex(
        @"\b(?:id|sku|isbn\w*|upc|ean|gtin\w*|mpn|asin|zip|post\w*code|postal|phone|tel|fax|code|docket|version"
            + @"|release|model|ref\w*|no|nr|case|title|name|number(?! of))\b"
    )]
    private static partial Regex IdentifierName();
}
