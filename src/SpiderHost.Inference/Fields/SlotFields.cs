using System.Text.RegularExpressions;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Sites.Links;
using static SpiderHost.Inference.Fields.SlotKinds;

namespace SpiderHost.Inference.Fields;

/// <summary>Turns the slots of a template that hold data into fields.</summary>
/// <param name="blocks">The records.</param>
/// <param name="minCount">How many of them must have a value.</param>
/// <param name="maxCost">How frail a query may be.</param>
internal sealed partial class SlotFields(IReadOnlyList<Block> blocks, int minCount, double maxCost)
{
    private const int MaxPieces = 6;

    private readonly SlotReader _reader = new(blocks, maxCost);
    private readonly HashSet<Slot> _readWhole = [];
    private readonly HashSet<Slot> _cutShort = [];

    /// <summary>The fields so far. A slot that repeats one of them gives none.</summary>
    public List<Candidate> Found { get; } = [];

    public void Add(Slot slot)
    {
        if (slot.Count < minCount || _cutShort.Contains(slot) || IsControl(slot))
            return;
        if (slot.Name == "img")
            AddImage(slot);
        else if (slot.Elements.Any(element => Outline.Of(element.Tree).Text(element.Node) > 0))
            AddText(slot);
        else
            AddAttribute(slot);
        if (
            slot.Name == "a"
            && slot.Elements.ToList()
                .Share(link => LinkKinds.IsFile(link.Attr("href")) && !LinkKinds.IsImage(link.Attr("href"))) > 0.8
        )
            Add(slot, slot.Values(UrlOf), query => FieldDraft.Of(query) with { Type = FieldType.Url, Name = "file" });
    }

    public Candidate? Read(Slot slot, Func<string, FieldDraft> draft) => _reader.Read(slot, draft, Found);

    private void Add(Slot slot, List<string?> values, Func<string, FieldDraft> draft, string? label = null)
    {
        var rough = new Candidate(FieldDraft.Of("."), values);
        if (IsNew(rough) && Read(slot, draft) is { } candidate && IsNew(candidate))
            Found.Add(candidate with { Label = label });
    }

    private bool IsNew(Candidate candidate) =>
        candidate.Found is var found
        && found.Count >= minCount
        && found.Exists(text => text.Any(char.IsLetterOrDigit))
        && found.Share(text => text.EndsWith(':')) < 0.5
        && (
            blocks.Count == 1
            || found.Distinct().Count() > 1
            || (blocks.Count > 3 && found.Count < 0.9 * blocks.Count && candidate.Slot?.Name != "a" && IsMark(found[0]))
        )
        && !Found.Exists(other => candidate.Repeats(other.Texts));

    private static bool IsMark(string text) => text.Length <= 20 && !text.EndsWith(':') && !text.Contains("://");

    private void AddText(Slot slot)
    {
        var isInWhole = slot.Ancestors.Any(_readWhole.Contains);
        if (isInWhole)
        {
            // Within a text that is a field already, only a link or a part with a telling name is worth another.
            var isTelling = slot.Name is "a" or "time" || (slot.IsNamed && FieldNames.TellingName(slot) is not null);
            if (
                isTelling
                && !slot.IsRepeated
                && slot.Count >= 0.7 * blocks.Count
                && !slot.Ancestors.Any(each => _readWhole.Contains(each) && IsPrice(each))
            )
                Add(slot, slot.Values(element => element.Text()), FieldDraft.Of);
            return;
        }
        var (whole, own) = (slot.Values(element => element.Text()), slot.Values(OwnText));
        var parts = slot.Children.Count(child =>
            child.Count >= 0.7 * slot.Count
            && child.Elements.Any(element => Outline.Of(element.Tree).Text(element.Node) > 0)
        );
        var ownVaries =
            own.OfType<string>().Where(text => text.Any(char.IsLetterOrDigit)).ToList() is var texts
            && texts.Count >= Math.Max(1, slot.Count / 3)
            && (blocks.Count == 1 || texts.Distinct().Count() > 1 || parts == 0);
        var pieces = slot.Elements.Select(element => OwnTexts(element).Count).ToList();
        var isUnit = Outline.IsHeading(slot.Name) || slot.Name == "time" || IsPrice(slot) || IsProse(slot);

        if (
            isUnit
            || (
                ownVaries
                && (
                    slot.IsRepeated
                    || pieces.Distinct().Count() > 1
                    || pieces[0] > MaxPieces
                    || (parts == 0 && !HasBreaks(slot))
                )
            )
        )
        {
            // A text of several fields, one of which has no element of its own.
            var hasBlocks =
                !isUnit
                && parts > 0
                && slot.Children.Exists(child => ReadableText.IsBlock(child.Name) && child.Name != "br");
            if (hasBlocks)
            {
                Add(slot, own, query => FieldDraft.Of(SlotReader.Part(query, "::text")));
                return;
            }
            _readWhole.Add(slot);
            if (!AddFullTitle(slot, whole))
                AddAfterLabel(slot, whole, FieldDraft.Of);
        }
        else if (ownVaries)
        {
            foreach (var index in Enumerable.Range(0, pieces[0]))
                AddAfterLabel(slot, slot.Values(element => OwnTexts(element)[index]), query =>
                    FieldDraft.Of(SlotReader.Part(query, "::text")) with
                    {
                        Index = pieces[0] > 1 ? index : null,
                    }
                );
        }
    }

    /// <summary>Takes a label such as "Size: " off the start of every value.</summary>
    private void AddAfterLabel(Slot slot, List<string?> values, Func<string, FieldDraft> draft)
    {
        var labels = values
            .OfType<string>()
            .Select(text => LeadingLabel().Match(text).Groups[1].Value)
            .Distinct()
            .ToList();
        if (
            labels is [{ Length: > 0 } label]
            && blocks.Count > 1
            && !Outline.IsHeading(slot.Name)
            && slot.Name != "a"
            && !values.Exists(text => text?.Contains('\n') == true)
        )
            Add(
                slot,
                values.ConvertAll(text => text?[LeadingLabel().Match(text).Length..].Trim()),
                query =>
                    draft(query) with
                    {
                        Pattern = values.Exists(text => text?.Contains('：') == true) ? "[:：]\\s*(.+)" : @":\s*(.+)",
                    },
                label
            );
        else
            Add(slot, values, draft);
    }

    /// <summary>A title that is cut short is often whole in its link's title attribute.</summary>
    private bool AddFullTitle(Slot slot, List<string?> shown)
    {
        static string Start(string text) => text.TrimEnd('.', '…', ' ');
        if (
            !shown.Exists(text =>
                text is not null && (text.EndsWith("...", StringComparison.Ordinal) || text.EndsWith('…'))
            )
        )
            return false;
        foreach (var holder in slot.Children.Prepend(slot))
        {
            var full = holder.Values(element =>
                element.Attr("title") is { } title ? ReadableText.Collapse(title) : null
            );
            if (
                shown
                    .Zip(full)
                    .All(pair =>
                        pair.First is null
                        || pair.Second?.StartsWith(Start(pair.First), StringComparison.Ordinal) == true
                    )
            )
            {
                Add(holder, full, query => FieldDraft.Of(SlotReader.Part(query, "::attr(title)")));
                _cutShort.Add(holder);
                return true;
            }
        }
        return false;
    }

    private void AddImage(Slot slot)
    {
        var urls = slot.Values(UrlOf);
        var found = urls.OfType<string>().Where(url => !url.StartsWith("data:", StringComparison.Ordinal)).ToList();
        // A few images that come again and again are icons, and say what they mean in their alt.
        if (found.Count >= minCount && found.Distinct().Count() * 3 > found.Count)
            Add(slot, urls, query => FieldDraft.Of(query) with { Type = FieldType.Url });
        else if (slot.IsNamed && !slot.IsRepeated)
            Add(slot, slot.Values(image => image.Attr("alt")), query =>
                FieldDraft.Of(SlotReader.Part(query, "::attr(alt)"))
            );
    }

    /// <summary>Values for machines, and ratings that are drawn as stars.</summary>
    private void AddAttribute(Slot slot)
    {
        var first = slot.First;
        var isRating = RatingName().IsMatch(first.Attr("class") ?? "") && !slot.IsRepeated;
        string[] names =
            isRating ? ["content", "data-rating", "aria-label", "title"]
            : first.Attr("itemprop") is not (null or "url" or "image" or "position" or "width" or "height")
            || slot.Name.EndsWith("time", StringComparison.Ordinal)
                ? ["content", "datetime"]
            : first.Tree.IsXml ? ["href", "url", "term"]
            : [];
        if (names.FirstOrDefault(name => first.Attr(name) is { Length: > 0 }) is { } attribute)
        {
            Add(slot, slot.Values(element => element.Attr(attribute)?.Trim()), query =>
                FieldDraft.Of(SlotReader.Part(query, $"::attr({attribute})"))
            );
        }
        else if (
            isRating
            && blocks.Count > 1
            && slot.Elements.All(element => Outline.Of(element.Tree).Classes(element.Node).Length > 1)
        )
        {
            var last = slot.Values(element => Outline.Of(element.Tree).Classes(element.Node)[^1]);
            Add(slot, last, query =>
                FieldDraft.Of(SlotReader.Part(query, "::attr(class)")) with
                {
                    Pattern = @"\S+$",
                    Name = "rating",
                }
            );
        }
    }

    private static string? UrlOf(NodeSelector element) =>
        LinkReader.Of(element) is { } link ? element.Page.UrlJoin(link) ?? link : null;

    [GeneratedRegex(@"^(\p{L}[\p{L} .#/-]{0,28}?)\s*(?::(?=\s)|：)")]
    private static partial Regex LeadingLabel();

    [GeneratedRegex("rating|stars", RegexOptions.IgnoreCase)]
    private static partial Regex RatingName();
}
