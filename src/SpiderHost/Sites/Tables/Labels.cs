using System.Runtime.CompilerServices;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Tables;

/// <summary>Finds values by the label that stands before them.</summary>
internal static class Labels
{
    // A label is short, so an element with much inside it need not be read.
    private const int MaxLabelNodes = 12;

    private static readonly string[] Inline = ["b", "strong", "label", "span", "em", "i"];

    // In order of trust: a table's or list's own labels, then a plain cell, then "<b>Label:</b> value".
    private static readonly string[][] LabelElements =
    [
        ["th", "dt"],
        ["td"],
        Inline,
    ];

    /// <summary>A match's value. A table's cell leaves out what is hidden in it, such as a key to sort by.</summary>
    public static object? ValueOf(Selector match) =>
        match is NodeSelector { Name: "td" or "th" } cell
            ? ReadableText.Visible(cell.Tree, cell.Node)
            : match.FieldValue;

    public static List<Selector> Find(Selector scope, string label)
    {
        if (scope.AsMarkup() is not { Tree: var tree } root)
            return [];
        var key = TitleKeys.Of(label);
        foreach (var names in LabelElements)
        {
            var end = tree.End(root.Node);
            for (var node = root.Node; node < end; node++)
            {
                if (
                    IsShort(tree, node, names)
                    && TitleKeys.Matches(tree, node, key)
                    && ValuesOf(root.At(node)) is { Count: > 0 } values
                )
                    return values;
            }
        }
        return [];
    }

    public static Item? Pairs(List<Selector> blocks)
    {
        var pairs = new Item();
        var (node, lastTree) = (0, (PageTree?)null);
        foreach (var block in blocks.OfType<NodeSelector>())
        {
            // A block within the one before has been read already.
            var tree = block.Tree;
            (node, lastTree) = (tree == lastTree ? Math.Max(node, block.Node) : block.Node, tree);
            for (; node < tree.End(block.Node); node++)
            {
                if (!IsPairLabel(tree, node) || ValuesOf(block.At(node)) is not { Count: > 0 } values)
                    continue;
                var label = ReadableText.Visible(tree, node).TrimEnd(' ', ':', '：');
                var texts = values
                    .Select(value => ValueOf(value) as string)
                    .Prepend(pairs[label] as string)
                    .Where(text => text is { Length: > 0 });
                if (label.Length > 0)
                    pairs[label] = string.Join('\n', texts) is { Length: > 0 } joined ? joined : null;
                node = tree.End(node) - 1;
            }
        }
        return pairs.Count > 0 ? pairs : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsShort(PageTree tree, int node, string[] names) =>
        tree.IsAmong(node, names) && tree.End(node) - node <= MaxLabelNodes;

    private static bool IsInlineLabel(PageTree tree, int node)
    {
        if (!IsShort(tree, node, Inline))
            return false;
        if (ReadableText.Of(tree, node) is [_, .., ':' or '：'])
            return true;
        var next = tree.NextSibling(node);
        return next != PageTree.None && tree.IsText(next) && tree.StringValue(next).TrimStart() is [':' or '：', ..];
    }

    private static bool IsPairLabel(PageTree tree, int node) =>
        tree.Name(node) switch
        {
            "th" or "dt" => true,
            "td" => IsLabelCell(tree, node),
            _ => IsInlineLabel(tree, node),
        };

    private static bool IsLabelCell(PageTree tree, int cell)
    {
        var row = tree.Parent(cell);
        if (LabelRows.HoldsLabels(tree, row))
            return true;
        var cells = tree.ChildElements(row).Take(64).Where(each => !IsSeparator(tree, each)).ToList();
        return cells.TrueForAll(each => tree.Name(each) == "td")
            && cells.IndexOf(cell) % 2 == 0
            && !LabelRows.HoldsValues(tree, row);
    }

    /// <summary>True for a cell that only stands between a label and its value.</summary>
    private static bool IsSeparator(PageTree tree, int cell)
    {
        if (tree.NextElement(cell) == PageTree.None || tree.End(cell) - cell > MaxLabelNodes)
            return false;
        return Visibility.TakesNoRoom(tree, cell)
            || ReadableText.Of(tree, cell) is ":" or "：" or "=" or ":-" or "→" or "»";
    }

    private static List<Selector> ValuesOf(NodeSelector label)
    {
        var tree = label.Tree;
        var next = tree.NextElement(label.Node);
        if (tree.Name(label.Node) != "dt" && LabelRows.HoldsLabels(tree, tree.Parent(label.Node)))
            return LabelRows.ValuesUnder(label);
        switch (tree.Name(label.Node))
        {
            case "th" or "td":
                return CellFor(label);
            case "dt":
                // Several terms may share their descriptions.
                for (var terms = 0; terms < 16 && next != PageTree.None && tree.Name(next) == "dt"; terms++)
                    next = tree.NextElement(next);
                var descriptions = new List<Selector>();
                for (; next != PageTree.None && tree.Name(next) == "dd"; next = tree.NextElement(next))
                    descriptions.Add(label.At(next));
                return descriptions;
            default:
                return RestOfLine(label);
        }
    }

    private static List<Selector> CellFor(NodeSelector label)
    {
        var tree = label.Tree;
        var next = tree.NextElement(label.Node);
        while (next != PageTree.None && IsSeparator(tree, next))
            next = tree.NextElement(next);
        var hasNumberBeside = next != PageTree.None && ReadableText.Of(tree, next).Any(char.IsDigit);
        if (!hasNumberBeside && MeasureUnder(label) is [var measure])
            return [measure];
        return next != PageTree.None && tree.Name(next) == "td" ? [label.At(next)] : [];
    }

    // Under a label that is read across stands another label, so a number there shows that this one is a title.
    private static List<Selector> MeasureUnder(NodeSelector label)
    {
        var tree = label.Tree;
        var isInFirstRow =
            TableColumns.Around(tree, label.Node) is var (table, row) && table.RowAt(row, -1) == PageTree.None;
        return isInFirstRow && !LabelRows.IsMeasure(tree, label.Node)
            ? LabelRows.ValuesUnder(label).FindAll(value => LabelRows.IsMeasure(tree, value.Node))
            : [];
    }

    /// <summary>What follows an inline label, up to a line break, a block or the next label.</summary>
    private static List<Selector> RestOfLine(NodeSelector label)
    {
        var tree = label.Tree;
        var (text, parts) = ("", new List<int>());
        for (
            var node = tree.NextSibling(label.Node);
            node != PageTree.None && parts.Count < 100 && !IsInlineLabel(tree, node);
            node = tree.NextSibling(node)
        )
        {
            var isBreak = tree.Name(node) is { } name && ReadableText.IsBlock(name);
            if (isBreak && parts.Count > 0)
                break;
            var part = "";
            if (tree.IsText(node))
                part = tree.StringValue(node);
            else if (tree.Name(node) is not (null or "script" or "style"))
                part = ReadableText.WithEdges(tree, node);
            text += part;
            if (!part.AsSpan().Trim().Trim(":：").IsWhiteSpace())
                parts.Add(node);
            if (isBreak && parts.Count > 0)
                break;
        }

        // A lone element stays one, so that its link or HTML can be asked for.
        return parts switch
        {
            [] => [],
            [var only] when !tree.IsText(only) => [label.At(only)],
            _ => [new ValueSelector(label.Page, ReadableText.Collapse(text).TrimStart(' ', ':', '：'))],
        };
    }
}
