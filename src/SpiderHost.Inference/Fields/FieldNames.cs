using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Fields;

/// <summary>Names fields from their labels, itemprops and classes, and failing those from their values.</summary>
internal static class FieldNames
{
    private const int MaxWords = 5;
    private const int MaxLevels = 4;

    // What a class says of the element's place or look, and not of its value.
    private static readonly HashSet<string> Filler =
    [
        .. (
            "product products item items card entry post article result results search list listing teaser tile "
            + "node views field fields wrapper wrap container "
            + "inner outer box block content contents body main info details detail meta data value link links text "
            + "txt label js is el the and of in with left right "
            + "top bottom row col column cell grid section area holder header footer head small large big primary "
            + "secondary color style default module component "
            + "element widget elementor wp woocommerce loop flex mobile desktop only icon btn button span div line "
            + "new ui page font bold display "
            + "gray grey muted normal dark light white black align middle center condensed formatted formatter "
            + "truncate ellipsis single site"
        ).Split(' '),
    ];

    private static readonly Dictionary<string, string> Usual = new()
    {
        ["desc"] = "description",
        ["descr"] = "description",
        ["snippet"] = "summary",
        ["intro"] = "summary",
        ["img"] = "image",
        ["thumb"] = "image",
        ["thumbnail"] = "image",
        ["headline"] = "title",
        ["heading"] = "title",
        ["byline"] = "author",
        ["vcard"] = "author",
        ["fn"] = "author",
        ["cat"] = "category",
        ["pub_date"] = "date",
        ["date_published"] = "date",
        ["rating_value"] = "rating",
        ["article_body"] = "text",
    };

    private static readonly HashSet<string> Known =
    [
        .. (
            "title subtitle name price date author description summary excerpt category categories tag tags rating "
            + "brand sku availability stock "
            + "location address company salary comments reviews status score votes duration size phone email "
            + "language source discount quantity ingredients instructions"
        ).Split(' '),
    ];

    /// <summary>The words of a field's label and of its element's names, as evidence of what it holds.</summary>
    public static string HintsOf(Candidate field) =>
        field.Label is { } label
            ? string.Join(' ', ClassNames.Words(label))
            : string.Join(' ', Holders(field).SelectMany(NamesOf).SelectMany(ClassNames.Words));

    /// <summary>A label as a name: "Price (incl. tax)" gives price_incl_tax.</summary>
    public static string? FromLabel(string label) =>
        string.Join('_', ClassNames.Words(label.Replace("#", " number ")).Take(MaxWords))
            is { Length: > 0 and <= 60 } name
            ? name
            : null;

    /// <summary>The name for a field that has been converted.</summary>
    public static string Of(Candidate field, bool isPrice, bool isDate)
    {
        if (field.Draft.Name.Length > 0)
            return field.Draft.Name;
        if (field.Label is { } label && FromLabel(label) is { } labelled)
            return labelled;
        if (field.Element?.Name == "img" && field.Draft.Type == FieldType.Url)
            return HintsOf(field).Contains("avatar") ? "avatar" : "image";
        var hints = HintsOf(field).Split(' ');
        if (isPrice)
        {
            var isOld =
                IsStruckOut(field)
                || hints.Intersect(["old", "was", "original", "compare", "strike", "msrp", "rrp", "before"]).Any();
            return isOld
                ? "old_price"
                : hints
                    .Intersect(["shipping", "discount", "saving", "savings", "save", "salary", "budget"])
                    .FirstOrDefault()
                    ?? "price";
        }
        if (isDate)
            return hints.Contains("published")
                ? "date"
                : hints.Intersect(["updated", "modified", "deadline"]).FirstOrDefault() ?? "date";
        var name = FieldTypes.UnitOf(field.Found) ?? FromRel(field) ?? FromMarkup(field);
        var isProse =
            field.Draft is { Type: FieldType.Text, IsList: false } && field.Found.Average(text => text.Length) > 100;
        return
            name is null
            || (
                isProse
                && !IsKnown(name)
                && field.Element?.Attr("itemprop") is null
                && field.Element?.Tree.IsXml != true
            )
            ? FromValues(field)
            : name;
    }

    /// <summary>The name from an itemprop, a class or an id, if one says what the value is.</summary>
    public static string? FromMarkup(Candidate field)
    {
        var names = Holders(field).SelectMany(NamesOf).Select(Tidy).OfType<string>().ToList();
        var name = names.Take(3).FirstOrDefault(each => each.Split('_').Any(Known.Contains)) ?? names.FirstOrDefault();
        var own =
            field.Element is null ? null
            : field.Element.Tree.IsXml ? Tidy(field.Element.Name!) ?? FromLabel(field.Element.Name!)
            : field.Element.Attr("itemprop") is { } property ? FromLabel(property)
            : null;
        name = own is null or "name" or "url" ? name ?? own : Usual.GetValueOrDefault(own, own);
        return field.Draft.IsList && name is "tag" ? "tags" : name;
    }

    public static bool IsKnown(string name) => name.Split('_').Any(Known.Contains);

    /// <summary>
    /// What a slot's own markup calls it, if that is an itemprop or something that records commonly have.
    /// </summary>
    public static string? TellingName(Slot slot)
    {
        var name = FromMarkup(new(FieldDraft.Of("."), []) { Element = slot.First, Slot = slot });
        return slot.First.Attr("itemprop") is not null ? name : name?.Split('_').LastOrDefault(Known.Contains);
    }

    /// <summary>The name, with a number if it is taken.</summary>
    public static string Unused(string name, ICollection<string> taken)
    {
        var unused = name;
        for (var number = 2; taken.Contains(unused); number++)
            unused = $"{name}_{number}";
        return unused;
    }

    private static string? FromRel(Candidate field) =>
        field.Element?.Name == "address" ? "address"
        : field.Element?.Attr("rel")?.Split(' ')[0] is ("author" or "category" or "tag") and var rel
            ? rel == "tag" && field.Draft.IsList ? "tags"
                : rel
        : null;

    private static string FromValues(Candidate field) =>
        field.Draft.Type == FieldType.Number ? "number"
        : field.Draft.Type == FieldType.Url ? "link"
        : !field.Draft.IsList
        && field.Found.Average(text => text.Count(char.IsWhiteSpace) >= 5 || text.Count(char.IsLetter) > 60 ? 1 : 0)
            > 0.5
        && !field.Found[0].Contains("://")
            ? "description"
        : Outline.IsHeading(field.Element?.Name) ? "heading"
        : "text";

    private static bool IsStruckOut(Candidate field) =>
        Holders(field).Any(element => Visibility.IsStruckOut(element.Tree, element.Node));

    private static string? Tidy(string name)
    {
        var words = ClassNames
            .Words(name)
            .Where(word => !Filler.Contains(word) && word.Length > 1 && !char.IsDigit(word[0]))
            .Select(word => Usual.GetValueOrDefault(word, word))
            .Distinct()
            .ToList();
        // A short word before a known one is a theme's prefix, as in "td-author".
        if (words.Exists(Known.Contains))
            words.RemoveAll(word => word.Length <= 3 && !Known.Contains(word));
        var joined = string.Join('_', words.TakeLast(2));
        return joined.Length < 3 ? null : Usual.GetValueOrDefault(joined, joined);
    }

    /// <summary>The field's element, and those around it that hold little else.</summary>
    private static IEnumerable<NodeSelector> Holders(Candidate field)
    {
        if (field.Element is not { Tree: var tree } element)
            yield break;
        var outline = Outline.Of(tree);
        var (node, levels) = (
            element.Node,
            field.Slot is null ? 1 : Math.Clamp(field.Slot.Ancestors.Count(), 1, MaxLevels)
        );
        for (; levels > 0 && node > 0; levels--, node = tree.Parent(node))
        {
            if (
                outline.Text(node) > outline.Text(element.Node) + 14
                && !(field.Draft.IsList && node == tree.Parent(element.Node))
            )
                yield break;
            yield return element.At(node);
        }
    }

    private static IEnumerable<string> NamesOf(NodeSelector element) =>
        Outline
            .Of(element.Tree)
            .Classes(element.Node)
            .Prepend(element.Attr("itemprop"))
            .Append(element.Attr("data-testid"))
            .Append(element.Attr("id"))
            .Append(element.Tree.IsXml ? element.Name : null)
            .OfType<string>()
            .Select(name => ClassNames.KindOf(name) == NameKind.Meaningful ? name : ClassNames.StemOf(name))
            .OfType<string>();
}
