using SpiderHost.Inference.Markup;

namespace SpiderHost.Inference.Repair;

/// <summary>Tells whether two pages or lines show the same record.</summary>
internal static class SameRecord
{
    private const int MaxParts = 5000;

    public static bool AreOn(Response then, Response now)
    {
        if (
            then.IsMarkup
            && now.IsMarkup
            && Headlines(then)
                .Zip(Headlines(now))
                .Any(pair => ValueText.Overlap(pair.First.Words, pair.Second.Words) >= pair.First.MinOverlap)
        )
            return true;
        return ShareKept(PartsOf(then.Root), now.Root) >= 0.5;
    }

    /// <summary>The share of some texts, by their length, that a page or line still has.</summary>
    public static double ShareKept(IEnumerable<string> texts, Selector now)
    {
        var present = PartsOf(now).Select(ValueText.Key).ToHashSet();
        var keys = texts.Select(ValueText.Key).Distinct().ToList();
        return (double)keys.Where(present.Contains).Sum(key => key.Length) / Math.Max(1, keys.Sum(key => key.Length));
    }

    /// <summary>The texts of a page, and of a line also its links.</summary>
    public static IEnumerable<string> PartsOf(Selector scope)
    {
        if (JsonValues.RootOf(scope) is { } json)
            return JsonValues.In(json).Select(leaf => leaf.Value.ToString()).Take(MaxParts);
        if (scope.AsMarkup() is not { Tree: var tree } root)
            return [];
        var outline = Outline.Of(tree);
        return Enumerable
            .Range(root.Node, tree.End(root.Node) - root.Node)
            .Select(node =>
                tree.IsText(node) && outline.Text(node) > 0 ? tree.StringValue(node)
                : root.Node > 0 ? tree.Attribute(node, "href")?.TrimEnd('/').Split('/')[^1]
                : null
            )
            .OfType<string>()
            .Take(MaxParts);
    }

    public static IEnumerable<string> PartsOf(Item item) =>
        item
            .Values.SelectMany(TextsOf)
            .Select(text =>
                text.StartsWith("http", StringComparison.Ordinal) ? text.TrimEnd('/').Split('/')[^1] : text
            );

    /// <summary>The texts that make up an item's value.</summary>
    public static IEnumerable<string> TextsOf(object? value) =>
        value is List<object?> list
            ? list.SelectMany(TextsOf)
            : Items.PlainValue.ToText(value).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    // A title often has the site's name in it, which any two pages share.
    private static (HashSet<string> Words, double MinOverlap)[] Headlines(Response page) =>
        [
            (ValueText.Words(page.Css("h1").Text() ?? ""), 0.7),
            (ValueText.Words(page.Css("meta[property='og:title']").Attr("content") ?? ""), 0.7),
            (ValueText.Words(page.Css("title").Text() ?? ""), 0.8),
        ];
}
