using SpiderHost.Selectors;

namespace SpiderHost.Sites;

/// <summary>Finds values by the label that stands before them.</summary>
internal static class Labels
{
    // A label is short, so an element with much inside it need not be read.
    private const int MaxLabelNodes = 12;

    // In order of trust: a table's or list's own labels, then a plain cell, then "<b>Label:</b> value".
    private static readonly string[][] LabelElements = [["th", "dt"], ["td"], ["b", "strong", "label", "span"]];

    /// <summary>A label or title without its case, its colon and marks such as a sort arrow.</summary>
    public static string Key(string text)
    {
        var words = ReadableText.Collapse(text).Trim(" :：*▲▼△▽↑↓↕⇅▴▾".ToCharArray());
        return (words.Length > 0 ? words : text).ToLowerInvariant();
    }

    public static List<Selector> Find(Selector scope, string label)
    {
        if (scope.AsMarkup() is not { Tree: var tree } root)
            return [];
        var key = Key(label);
        foreach (var names in LabelElements)
        {
            for (var node = root.Node; node < tree.End(root.Node); node++)
            {
                if (tree.Name(node) is { } name && names.AsSpan().Contains(name) && tree.End(node) - node <= MaxLabelNodes
                    && Key(ReadableText.Of(tree, node)) == key && ValuesOf(tree, node) is { Count: > 0 } values)
                {
                    return values.ConvertAll<Selector>(value => root.At(value));
                }
            }
        }
        return [];
    }

    public static Item? Pairs(List<Selector> blocks)
    {
        var pairs = new Item();
        var node = 0;
        foreach (var block in blocks.OfType<NodeSelector>())
        {
            var tree = block.Tree;
            for (node = Math.Max(node, block.Node); node < tree.End(block.Node); node++)
            {
                if (!IsPairLabel(tree, node) || ValuesOf(tree, node) is not { Count: > 0 } values)
                    continue;
                var label = ReadableText.Of(tree, node).TrimEnd(' ', ':', '：');
                var texts = values.Select(value => ReadableText.Of(tree, value)).Prepend(pairs[label] as string).Where(text => text is { Length: > 0 });
                if (label.Length > 0)
                    pairs[label] = string.Join('\n', texts) is { Length: > 0 } joined ? joined : null;
            }
        }
        return pairs.Count > 0 ? pairs : null;
    }

    private static bool IsPairLabel(PageTree tree, int node) => tree.Name(node) switch
    {
        "th" or "dt" => true,
        "td" => tree.ChildElements(tree.Parent(node)).Take(64).ToList() is var cells
            && cells.TrueForAll(cell => tree.Name(cell) == "td") && cells.IndexOf(node) % 2 == 0
            && tree.Name(tree.Parent(tree.Parent(node))) != "thead",
        _ => false,
    };

    private static List<int> ValuesOf(PageTree tree, int label)
    {
        var next = tree.NextElement(label);
        switch (tree.Name(label))
        {
            case "th" or "td":
                return next != PageTree.None && tree.Name(next) == "td" ? [next] : [];
            case "dt":
                // Several terms may share their descriptions.
                for (var terms = 0; terms < 16 && next != PageTree.None && tree.Name(next) == "dt"; terms++)
                    next = tree.NextElement(next);
                var descriptions = new List<int>();
                for (; next != PageTree.None && tree.Name(next) == "dd"; next = tree.NextElement(next))
                    descriptions.Add(next);
                return descriptions;
            default:
                next = tree.NextSibling(label);
                while (next != PageTree.None && tree.StringValue(next).AsSpan().Trim().Trim(':').IsEmpty)
                    next = tree.Name(next) is "b" or "strong" or "label" or "span" ? PageTree.None : tree.NextSibling(next);
                return next == PageTree.None || tree.Name(next) is "b" or "strong" or "label" && tree.Name(next) == tree.Name(label) ? [] : [next];
        }
    }
}
