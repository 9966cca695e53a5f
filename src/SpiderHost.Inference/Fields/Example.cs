using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Fields;

/// <summary>A field that the user wants, by its name and one of its values.</summary>
internal sealed record Example(string Name, string Value)
{
    private const int MaxSlotsTried = 12;

    /// <summary>The record in which it must be, where another example has shown that.</summary>
    public int? Record { get; init; }

    private string Key => field ??= KeyOf(Value);

    private Regex Whole =>
        field ??= new(
            $@"(?<![a-z0-9](?=[a-z0-9])|[0-9][.,](?=[0-9])){Regex.Escape(Key)}(?!(?<=[a-z0-9])[a-z0-9]"
                + $@"|(?<=[0-9])[.,][0-9])"
        );

    /// <summary>True if a text holds the value, and not just as a part of a word or of a number.</summary>
    public bool IsIn(string? text) => text is not null && Whole.IsMatch(KeyOf(text));

    /// <summary>The field that gives the value, as text or converted, and the record in which it does.</summary>
    public (Candidate Field, int Record)? Among(IEnumerable<Candidate> fields, IReadOnlyList<Selector> scopes)
    {
        var found = fields
            .Select(field => Match(field, scopes))
            .OfType<(Candidate Field, int Record)>()
            .OrderBy(each => each.Field.Draft.Name != Name)
            .ThenBy(each => each.Record)
            .ToList();
        return found is [var (best, record), ..]
            ? (best with { Draft = best.Draft with { Name = Name, Sample = best.Texts[record] } }, record)
            : null;
    }

    /// <summary>
    /// Looks where no field would have been made: in constants, in attributes, and within longer texts.
    /// </summary>
    public (Candidate Field, int Record)? Within(IReadOnlyList<Block> blocks)
    {
        var scopes = blocks.Select(block => (Selector)block.Head).ToList();
        var reader = new SlotFields(blocks, 1, 60);
        var slots = Template.SlotsOf(blocks);
        var inText = slots
            .Select(slot =>
                (
                    Slot: slot,
                    Element: (
                        Record is { } record
                            ? slot.In(record).Select(node => blocks[record].Head.At(node))
                            : slot.Elements
                    ).FirstOrDefault(element =>
                        Outline.Of(element.Tree).Text(element.Node) <= (Value.Length * 2) + 500 && IsIn(element.Text())
                    )
                )
            )
            .Where(each => each.Element is not null)
            .Reverse()
            .OrderBy(each => !Regions.Of(each.Element!.Tree).IsContent(each.Element.Node))
            .ThenBy(each => each.Element!.Text().Length)
            .Take(MaxSlotsTried)
            .ToList();
        var inAttribute = slots
            .SelectMany(slot => slot.Elements.SelectMany(AttributesWithValue).Distinct().Select(name => (slot, name)))
            .Take(MaxSlotsTried);
        var tries = inText
            .Select(each => reader.Read(each.Slot, FieldDraft.Of))
            .Concat(
                inText.Select(each => reader.Read(each.Slot, query => FieldDraft.Of(SlotReader.Part(query, "::text"))))
            )
            .Concat(
                inAttribute.Select(each =>
                    reader.Read(each.slot, query =>
                        FieldDraft.Of(SlotReader.Part(query, $"::attr({each.name})")) with
                        {
                            Type = each.name is "href" or "src" ? FieldType.Url : FieldType.Text,
                        }
                    )
                )
            )
            .Concat(
                inText.Select(each =>
                    reader.Read(each.Slot, query =>
                        FieldDraft.Of(query) with
                        {
                            Pattern = PatternFor(each.Element!.Text()),
                        }
                    )
                )
            );
        return tries
            .OfType<Candidate>()
            .Select(field => Among(FieldList.Typed([field], scopes), scopes))
            .FirstOrDefault(found => found is not null);
    }

    private (Candidate Field, int Record)? Match(Candidate field, IReadOnlyList<Selector> scopes)
    {
        bool IsSame(string? text) =>
            text is not null
            && (
                KeyOf(text) == Key
                || (field.Draft.IsList && text.Split('\n').Any(each => KeyOf(each) == Key))
                || (
                    field.Draft.Type == FieldType.Url
                    && Value.Contains('/')
                    && text.EndsWith(Value.TrimStart('.', '/'), StringComparison.Ordinal)
                )
                || (Value.Length >= 40 && IsStartOf(text))
            );
        if (IndexIn(field.Texts, IsSame) is >= 0 and var record)
            return (field, record);
        if (field.Draft.Type == FieldType.Date)
            return
                IndexIn(Candidate.TextsOf(field.Draft, scopes), date =>
                    Value.Length >= 10 && date?.StartsWith(Value, StringComparison.Ordinal) == true
                )
                    is >= 0
                        and var day
                ? (field, day)
                : null;
        if (field.Draft is { Type: FieldType.Url } or { IsList: true } || NumberIn(Value) is not { } wanted)
            return null;
        // As in 22 for "In stock (22 available)". A number in a title is a coincidence.
        var number = field.Draft with { Type = FieldType.Number };
        var numbers = Candidate.TextsOf(number, scopes);
        return
            IndexIn(numbers, text => NumberIn(text) == wanted) is >= 0 and var index
            && field.Texts[index]?.Length <= 40
            && numbers.Count(text => text is not null) * 2 >= field.Found.Count
            ? (field with { Draft = number }, index)
            : null;
    }

    private int IndexIn(List<string?> values, Predicate<string?> test) =>
        Record is { } record
            ? test(values[record])
                ? record
                : -1
            : values.FindIndex(test);

    // Nobody types the whole of a long description.
    private bool IsStartOf(string text) => KeyOf(text).StartsWith(Key.TrimEnd('.', '…'), StringComparison.Ordinal);

    /// <summary>A pattern that cuts the value out of a text, by the words on either side.</summary>
    private string PatternFor(string text)
    {
        var start = Math.Max(0, text.IndexOf(ReadableText.Collapse(Value), StringComparison.OrdinalIgnoreCase));
        var end = Math.Min(text.Length, start + ReadableText.Collapse(Value).Length);
        static string Loosely(string words) => Regex.Replace(Regex.Escape(words).Replace("\\ ", " "), "[0-9]+", @"\d+");
        var before = Regex.Match(text[..start], @"\S+\s*$").Value;
        var after = Regex.Match(text[end..], @"^\s*(?:\w+|\S)").Value;
        return $"{(before.Length == 0 ? "^" : Loosely(before))}(.+?){(after.Length == 0 ? "$" : Loosely(after))}";
    }

    private IEnumerable<string> AttributesWithValue(NodeSelector element) =>
        Enumerable
            .Range(0, element.Tree.AttributeCount(element.Node))
            .Select(index => element.Tree.AttributeName(element.Node, index))
            .Where(name =>
                CssText.IsPlainName(name)
                && element.Attr(name) is { } value
                && (KeyOf(value) == Key || (name is "href" or "src" && element.Page.UrlJoin(value) == Value))
            );

    private static decimal? NumberIn(string? text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    // People type straight quotes where a page has curly ones, and leave out those around the whole.
    private static string KeyOf(string text) =>
        ReadableText
            .Collapse(text)
            .ToLowerInvariant()
            .Replace('’', '\'')
            .Replace('‘', '\'')
            .Replace('“', '"')
            .Replace('”', '"')
            .Trim('"');
}
