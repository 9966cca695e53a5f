using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Json;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Details;

/// <summary>
/// The fields of pages that each show one record. What differs between them is data, and the rest is template. With
/// only one page there is nothing to compare, so only what has a label or a telling name counts.
/// </summary>
internal static class DetailFields
{
    private const int MaxFields = 50;
    private const int MinArticleLength = 600;

    // Positions may hold on a few pages by chance, so they are not used here.
    private const double MaxCost = 14;
    private const double MaxCostOnOnePage = 11;

    public static List<Block> BlocksOf(IEnumerable<Response> pages) =>
        [.. pages.Select(page => Block.Of(new NodeSelector(page, page.Tree, 0)))];

    public static List<Candidate> Of(IReadOnlyList<Response> pages)
    {
        var scopes = pages.Select(page => page.Root).ToList();
        if (JsonLists.RootOf(pages[0]) is not null)
            return [.. JsonRecords.FieldsOf(scopes).Where(field => !field.IsConstant).Take(JsonRecords.MaxFields)];

        var blocks = BlocksOf(pages);
        var slots = Template.SlotsOf(blocks, (tree, node) =>
            !Regions.Of(tree).IsContent(node) && tree.Name(node) != "html"
        );
        var fields = new SlotFields(blocks, Math.Min(2, pages.Count), pages.Count > 1 ? MaxCost : MaxCostOnOnePage);
        var labelled = LabelledFields
            .Labels(blocks, slots, 1)
            .Where(field => field.Found.Count > 1 || pages.Count == 1 || IsInTable(field))
            .ToList();
        fields.Found.AddRange(labelled);
        var ofRecord = slots.Where(slot => IsOfRecord(slot, labelled));
        foreach (var slot in pages.Count > 1 ? ofRecord : Telling([.. ofRecord]))
            fields.Add(slot);

        var own = FieldList
            .Typed(WithTitle(fields.Found), scopes)
            .FindAll(field => field.Label is not null || IsWorthKeeping(field, pages.Count));
        if (pages.Count == 1)
            own =
            [
                .. own.Where(field =>
                    field.Label is not null
                    || own.Find(other => other.Label is null && other.Draft.Name == field.Draft.Name) == field
                ),
            ];
        var structured = FieldList.Typed(StructuredFields.In(pages).Where(field => !field.IsConstant), scopes);
        var all = WithStructured(own, structured, scopes);
        all = IsArticle(pages, all) ? WithArticle(all, scopes) : [.. all, .. Descriptions.Missing(all, pages)];
        return [.. all.OrderBy(field => field.Draft.Name != "title").Take(MaxFields)];
    }

    private static bool IsInTable(Candidate field) => field.Element?.Name is "td" or "dd";

    /// <summary>False within a labelled value, and within a list of other records, such as related products.</summary>
    private static bool IsOfRecord(Slot slot, List<Candidate> labelled) =>
        !slot.Ancestors.Any(each => each.IsRepeated && each.Children.Count > 1)
        && !slot.Ancestors.Any(each =>
            each.Name is "td" or "dd"
            && labelled.Exists(field => each.Elements.Any(element => element.Node == field.Element!.Node))
        )
        && !(slot.Name is "th" or "dt" or "label")
        && !(slot is { Name: "img", IsRepeated: true, IsNamed: false } && slot.Ancestors.Any(each => each.Name == "a"));

    /// <summary>
    /// For each thing that records commonly have, the first slot from the heading on that is named for it.
    /// </summary>
    private static IEnumerable<Slot> Telling(List<Slot> slots)
    {
        var heading = slots.Find(slot => slot.Name == "h1")?.First.Node ?? 0;
        return slots
            .Where(slot =>
                (slot.First.Node >= heading || slot.First.Attr("itemprop") is not null)
                && !slot.Ancestors.Any(each => each.IsRepeated && each.Name != "li")
            )
            .Select(slot =>
                (
                    Slot: slot,
                    Name: slot.Name == "h1" ? "title"
                    : slot.Name == "time" ? "date"
                    : FieldNames.TellingName(slot)
                )
            )
            .Where(each =>
                each.Name is not null
                && (
                    Outline.Of(each.Slot.First.Tree).Text(each.Slot.First.Node) > 0
                    || each.Name == "rating"
                    || each.Slot.First.Attr("content") is not null
                )
            )
            .GroupBy(each => each.Name, each => each.Slot)
            .SelectMany(same =>
                same.Where(slot => slot == same.First() || slot.Ancestors.Contains(same.First())).Take(4)
            )
            .Take(MaxFields);
    }

    private static bool IsWorthKeeping(Candidate field, int pages) =>
        field.Draft.Name is not ("text" or "number" or "link" or "heading" or "avatar")
        && (field.Draft.Index is null || field.Draft.Type != FieldType.Text)
        && (pages > 1 || IsPlausible(field));

    // On one page, a caption such as "Duration" cannot be told from a value by comparing.
    private static bool IsPlausible(Candidate field) =>
        field.Draft.Name == "title"
        || (
            !field.Draft.Name.Contains("title")
            && !field.Draft.Text.EndsWith("::text", StringComparison.Ordinal)
            && !field.Draft.Name.Contains(field.Found[0].TrimEnd(':', 's'), StringComparison.OrdinalIgnoreCase)
            && !(
                field.Found[0].Length < 30
                && field.Found[0].EndsWith(field.Draft.Name, StringComparison.OrdinalIgnoreCase)
                && !field.Found[0].Any(char.IsDigit)
            )
            && (
                field.Draft.Name is not ("price" or "reviews" or "comments" or "duration" or "quantity" or "date")
                || field.Found[0].Any(char.IsDigit)
            )
        );

    private static IEnumerable<Candidate> WithTitle(List<Candidate> fields)
    {
        var title = fields.Find(field => field.Slot?.Name == "h1")
            ?? fields.Find(field => field.Slot?.Name == "h2" && field.Texts.Count > 1 && !field.Draft.IsList);
        return fields.Select(field =>
            field == title ? field with { Draft = field.Draft with { Name = "title" } } : field
        );
    }

    /// <summary>
    /// Structured data names the fields that agree with it, and adds those that no lasting query finds.
    /// </summary>
    private static List<Candidate> WithStructured(
        List<Candidate> own,
        List<Candidate> structured,
        List<Selector> scopes
    )
    {
        foreach (var field in structured)
        {
            var values = field.With(field.Draft, scopes);
            var same = own.FindIndex(other =>
                field.Repeats(other.Texts)
                || (other.Draft.Type == field.Draft.Type && values.Repeats(Candidate.TextsOf(other.Draft, scopes)))
            );
            if (same < 0)
                own = [.. own.Where(other => other.Label is not null || other.Draft.Name != field.Draft.Name), field];
            else if (own[same].Label is null)
                own[same] = own[same] with { Draft = own[same].Draft with { Name = field.Draft.Name } };
        }
        return own;
    }

    private static bool IsArticle(IReadOnlyList<Response> pages, List<Candidate> fields)
    {
        var type = StructuredFields.TypeOf(pages[0]);
        var isDeclared =
            type is not (null or "JobPosting")
            && (
                type.EndsWith("Article", StringComparison.Ordinal) || type.EndsWith("Posting", StringComparison.Ordinal)
            );
        if (!isDeclared && (type is not null || fields.Exists(field => field.Draft.Name.Contains("price"))))
            return false;
        var texts = pages.Select(page => page.Article()?.Text).OfType<string>().Distinct().ToList();
        return texts.Count * 2 > pages.Count && (isDeclared || texts.Average(text => text.Length) >= MinArticleLength);
    }

    private static List<Candidate> WithArticle(List<Candidate> fields, List<Selector> scopes)
    {
        var parts = ((ArticlePart[])[ArticlePart.Title, ArticlePart.Date, ArticlePart.Author, ArticlePart.Text])
            .Select(part =>
                Candidate.Read(new(FieldSource.Article, $"{part}") { Name = $"{part}".ToLowerInvariant() }, scopes)
            )
            .Where(part => part.Found.Count > 0)
            .ToList();
        var bodies = parts[^1].Texts.ConvertAll(text => ReadableText.Collapse(text ?? ""));
        bool IsInBody(Candidate field) =>
            field
                .Texts.Zip(bodies)
                .All(pair =>
                    pair.First is null
                    || (pair.First.Length > 20 && pair.First.Length > pair.Second.Length / 2)
                    || pair.First.Split('\n').All(pair.Second.Contains)
                );
        bool Adds(Candidate field) =>
            !parts.Exists(part => part.Draft.Name == field.Draft.Name || field.Repeats(part.Texts))
            && (
                IsInTable(field)
                || (
                    !IsInBody(field)
                    && field.Found.TrueForAll(text => text.Length < MinArticleLength)
                    && (
                        field.Label is not null
                        || field.Draft.Name == "image"
                        || (FieldNames.IsKnown(field.Draft.Name) && field.Draft.Name != "description")
                    )
                )
            );
        return [.. parts.SkipLast(1), .. fields.Where(Adds).DistinctBy(field => field.Draft.Name), parts[^1]];
    }
}
