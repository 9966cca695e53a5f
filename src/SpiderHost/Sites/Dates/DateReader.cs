using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Dates;

/// <summary>
/// Reads a date into ISO 8601, adding nothing that the text does not say: no year, no day, no time, no time zone.
/// </summary>
internal sealed partial class DateReader(string? format, CultureInfo? culture)
{
    private const int MaxLength = 300;

    private readonly DateFormat? _format = format is null ? null : new(format, culture);

    public string Wanted => _format?.Wanted ?? "a clear date (AsDate takes a format and a culture)";

    /// <summary>
    /// What to read a match's date from: its visible text, or the date that it gives to machines where the text has no
    /// whole date.
    /// </summary>
    public object? SourceOf(Selector match)
    {
        if (match is not NodeSelector { Name: not null, Tree: var tree } element)
            return match.FieldValue;
        var text = ReadableText.Of(tree, element.Node, IsLeftOut);
        var context = new DateContext(culture, match.Page);
        if (MachineDateIn(tree, element.Node) is not { } attribute || ReadStated(text, context) is not null)
            return text;
        return ReadFreely(attribute, context with { Culture = null }) is { } date ? new ReadDate(date) : text;
    }

    public string? Read(object source, Response page)
    {
        if (source is ReadDate done)
            return done.Iso;
        var (text, context) = (Items.PlainValue.ToText(source), new DateContext(culture, page));
        if (text.Length > MaxLength)
            return null;
        return ReadStated(text, context) ?? (_format is null ? RelativeDates.Read(Simplify(text), context) : null);
    }

    private static bool IsLeftOut(PageTree tree, int element) =>
        Visibility.IsHidden(tree, element) || Footnotes.IsMark(tree, element);

    private static string? MachineDateIn(PageTree tree, int element)
    {
        if ((tree.Attribute(element, "datetime") ?? tree.Attribute(element, "content")) is { } own)
            return own;
        var inner = Enumerable
            .Range(element + 1, tree.End(element) - element - 1)
            .Select(node => tree.Name(node) is null or "ins" or "del" ? null : tree.Attribute(node, "datetime"))
            .OfType<string>();
        return inner.Distinct().Take(2).ToList() is [var only] ? only : null;
    }

    private string? ReadStated(string text, DateContext context) =>
        _format is null ? ReadFreely(text, context) : _format.Read(text);

    private static string? ReadFreely(string text, DateContext context)
    {
        if (text.Length > MaxLength)
            return null;
        if (Iso().Match(text) is { Success: true } iso && context.Culture?.Calendar is null or GregorianCalendar)
            return ReadIso(iso);

        // The time goes first, since it may stand between the day and the year.
        var time = new TimeFinder(Simplify(text), context);
        if (DayFinder.Find(time.Rest, context) is not var (day, rest))
            return null;
        return time.Complete(day, rest);
    }

    private static string? ReadIso(Match iso)
    {
        var invariant = CultureInfo.InvariantCulture;
        if (!iso.Groups["time"].Success)
            return DateOnly.TryParseExact(iso.Groups["day"].ValueSpan, "O", invariant, DateTimeStyles.None, out var day)
                ? IsoDate.Of(day)
                : null;
        return DateTimeOffset.TryParse(iso.ValueSpan, invariant, DateTimeStyles.AssumeUniversal, out var moment)
            ? IsoDate.Of(moment, iso.Groups["zone"].Success)
            : null;
    }

    private static string Simplify(string text)
    {
        text = Footnotes.WithoutBracketed(ReadableText.Collapse(PlainCharacters.Of(text)));
        // What has been read is blanked with #.
        return CompactIso().Replace(text.Replace('#', '|'), "$1-$2-$3 $4:$5:$6");
    }

    [GeneratedRegex(
        @"^(?<day>[0-9]{4}-[0-9]{2}-[0-9]{2})(?<time>T[0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?)?"
            + @"(?<zone>Z|[+-][0-9]{2}:[0-9]{2})?$"
    )]
    private static partial Regex Iso();

    [GeneratedRegex(@"\b([0-9]{4})([0-9]{2})([0-9]{2})T([0-9]{2})([0-9]{2})([0-9]{2})")]
    private static partial Regex CompactIso();

    /// <summary>A date that has been read already.</summary>
    private sealed record ReadDate(string Iso);
}
