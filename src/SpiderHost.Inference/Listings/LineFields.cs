using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Markup;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Listings;

/// <summary>The fields of a listing's lines, and their link.</summary>
internal sealed record LineFields(List<Candidate> Fields, FieldDraft? Link)
{
    private const int MaxFields = 20;
    private const double MaxCost = 40;

    public static LineFields Of(IReadOnlyList<Block> lines)
    {
        var scopes = lines.Select(line => (Selector)line.Head).ToList();
        var minCount = Math.Min(lines.Count, Math.Max(2, lines.Count / 8));
        var (slots, fields) = (Template.SlotsOf(lines), new SlotFields(lines, minCount, MaxCost));
        fields.Found.AddRange(LabelledFields.Columns(lines));
        var labels = LabelledFields
            .Labels(lines, slots, Math.Max(2, lines.Count / 3))
            .Where(label => !fields.Found.Exists(column => label.Repeats(column.Texts)))
            .ToList();
        fields.Found.AddRange(labels);
        slots.ForEach(fields.Add);
        fields.Found.AddRange(TextAfter(lines, scopes));

        var main = MainLink.Of(lines);
        var link = lines[0].Tree.IsXml ? FeedLink(scopes) : main?.Write(lines, fields);
        var found = fields.Found.FindAll(field => !field.IsConstant && field.Found.Count > 0);
        if (link is not null)
        {
            var url = Candidate.Read(link with { Name = "url" }, scopes);
            found = [.. found.Where(field => !field.Repeats(url.Texts)), url];
        }
        if (TitleAmong(found, main) is { } title)
            found =
            [
                title with
                {
                    Draft = title.Draft with { Name = "title" },
                },
                .. found.Where(field => field != title),
            ];
        else if (
            !found.Exists(field =>
                field.Draft.Type == FieldType.Text
                && field.Found.Count * 2 > lines.Count
                && field.Found[0].Count(char.IsLetter) > 3
            )
        )
            found.InsertRange(0, TitleInAttribute(slots, fields));

        var typed = Merged(FieldList.Typed(found, scopes));
        var kept = typed
            .OrderByDescending(field =>
                field.Draft.Name == "url" || field.Label is not null ? int.MaxValue : field.Found.Count
            )
            .Take(MaxFields)
            .ToList();
        return new(typed.FindAll(kept.Contains), link);
    }

    /// <summary>The heading, or else the text of the main link. A column or a label has a name of its own.</summary>
    private static Candidate? TitleAmong(List<Candidate> fields, MainLink? main)
    {
        var linkTexts = main?.Slot.Values(link => link.Text());
        double Rate(Candidate field)
        {
            var found = field.Found;
            if (
                field.Draft is { Type: FieldType.Url } or { IsList: true }
                || found.Count * 2 <= field.Texts.Count
                || found.Distinct().Count() * 2 <= found.Count
                || found.Share(text => text.Count(char.IsLetter) > 1) < 0.7
            )
                return 0;
            var slots = field.Slot?.Ancestors.Prepend(field.Slot).ToList() ?? [];
            var isLink =
                main is not null
                && (
                    slots.Exists(slot => slot.First.Node == main.Slot.First.Node)
                    || field.Texts.Zip(linkTexts!).ToList().Share(pair => pair.First == pair.Second) > 0.6
                );
            var hints = FieldNames.HintsOf(field).Split(' ');
            var score =
                (slots.Take(3).Any(slot => Outline.IsHeading(slot.Name)) ? 2 : 0)
                + (isLink ? 1.5 : 0)
                + (hints.Contains("title") || hints.Contains("headline") ? 1.2 : 0);
            var length = found.Average(text => text.Length);
            return score == 0 || FieldTypes.IsPrice(field, "")
                ? 0
                : score + (length > 200 ? -1 : Math.Min(length, 50) / 100);
        }
        return
            fields.Where(field => Rate(field) > 0).MaxBy(Rate) is { Label: null } best
            && !fields.Exists(field => field.Label is not null && FieldNames.FromLabel(field.Label) == "title")
            ? best
            : null;
    }

    /// <summary>For a gallery, whose lines show no text.</summary>
    private static IEnumerable<Candidate> TitleInAttribute(List<Slot> slots, SlotFields fields) =>
        slots
            .Where(slot => slot is { Name: "a" or "img", IsRepeated: false })
            .Take(6)
            .Select(slot =>
                fields.Read(slot, query =>
                    FieldDraft.Of(SlotReader.Part(query, slot.Name == "a" ? "::attr(title)" : "::attr(alt)")) with
                    {
                        Name = "title",
                    }
                )
            )
            .OfType<Candidate>()
            .Where(field => field.Found.Distinct().Count() * 2 > field.Texts.Count)
            .Take(1);

    /// <summary>Joins fields of one name of which no line has both, such as a sale price and a usual one.</summary>
    private static List<Candidate> Merged(List<Candidate> fields)
    {
        var merged = new List<Candidate>();
        static bool IsPlain(FieldDraft draft) =>
            draft
                is
            {
                Source: FieldSource.Query,
                Index: null,
                Pattern: null,
                IsList: false,
                Text: [not ('.' or '@'), ..] or ['.', not '/', ..]
            };
        foreach (var field in fields)
        {
            var index = merged.FindIndex(other =>
                other.Draft.Name == field.Draft.Name
                && other.Draft.Name is "price" or "date" or "image" or "title" or "author"
                && other.Draft.Type == field.Draft.Type
                && IsPlain(other.Draft)
                && IsPlain(field.Draft)
                && other.Texts.Zip(field.Texts).All(pair => pair.First is null || pair.Second is null)
            );
            if (index < 0)
                merged.Add(field);
            else
                merged[index] = merged[index] with
                {
                    Draft = merged[index].Draft with { Text = $"{merged[index].Draft.Text}, {field.Draft.Text}" },
                    Texts = [.. merged[index].Texts.Zip(field.Texts, (one, other) => one ?? other)],
                };
        }
        return merged;
    }

    /// <summary>Bare text after each line's element, as in a server's list of files.</summary>
    private static IEnumerable<Candidate> TextAfter(IReadOnlyList<Block> lines, List<Selector> scopes)
    {
        if (
            lines.Share(line =>
                line.Tree.NextSibling(line.Head.Node) is not PageTree.None and var next
                && line.Tree.IsText(next)
                && Outline.Of(line.Tree).Text(next) > 3
            ) > 0.8
        )
            yield return Candidate.Read(FieldDraft.Of("./following-sibling::node()[1][self::text()]"), scopes);
    }

    private static FieldDraft? FeedLink(List<Selector> scopes) =>
        ((string[])["link", "loc", "url"])
            .Select(name => FieldDraft.Of(name) with { Type = FieldType.Url })
            .FirstOrDefault(draft => Candidate.TextsOf(draft, scopes).Share(url => url is not null) > 0.8);
}
