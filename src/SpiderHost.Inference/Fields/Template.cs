using SpiderHost.Inference.Markup;
using SpiderHost.Sites.Numbers;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Fields;

/// <summary>
/// Lays several records over each other to find the template that made them. Two elements fill the same slot if they
/// have a class that no record has twice, or else if they stand at the same place within the same slot.
/// </summary>
internal sealed class Template
{
    // For all the records together.
    private const int MaxElements = 60_000;

    private readonly IReadOnlyList<Block> _blocks;
    private readonly List<List<int>> _elements;
    private readonly Dictionary<string, (int Blocks, bool IsUnique)> _marks = [];
    private readonly Dictionary<string, int> _styles = [];

    private Template(IReadOnlyList<Block> blocks, Func<PageTree, int, bool>? leavesOut)
    {
        _blocks = blocks;
        _elements = [.. blocks.Select(block => ElementsOf(block, leavesOut).Take(MaxElements / blocks.Count).ToList())];
        foreach (var (block, elements) in blocks.Zip(_elements))
        {
            var classes = elements.SelectMany(Outline.Of(block.Tree).Classes).Distinct();
            foreach (var name in classes.Where(name => ClassNames.KindOf(name) == NameKind.Style))
                _styles[name] = _styles.GetValueOrDefault(name) + 1;
            foreach (var (mark, count) in elements.SelectMany(node => MarksOf(block.Tree, node)).CountBy(mark => mark))
            {
                var (seen, isUnique) = _marks.GetValueOrDefault(mark, (0, true));
                _marks[mark] = (seen + 1, isUnique && count == 1);
            }
        }
    }

    /// <summary>The slots, each after its parent, in the order in which they first occur.</summary>
    /// <param name="blocks">The records.</param>
    /// <param name="leavesOut">True for an element that is no part of its record.</param>
    /// <param name="findsLists">Whether alike siblings, such as tags, fill one slot together.</param>
    public static List<Slot> SlotsOf(
        IReadOnlyList<Block> blocks,
        Func<PageTree, int, bool>? leavesOut = null,
        bool findsLists = true
    ) => new Template(blocks, leavesOut).Align(findsLists);

    private List<Slot> Align(bool findsLists)
    {
        var places = Places();
        var lists = findsLists ? ListsAmong(places) : [];
        var slots = new OrderedDictionary<(Slot? Parent, int Kind, int Index), Slot>();
        foreach (var (index, block) in _blocks.Index())
        {
            var slotOf = new Dictionary<int, Slot>();
            foreach (var place in places[index])
            {
                var parent = slotOf.GetValueOrDefault(block.Tree.Parent(place.Node));
                var key = place.IsNamed
                    ? (null, place.Kind, 0)
                    : (parent, place.Kind, lists.Contains(place.Kind) ? 0 : place.Index);
                if (!slots.TryGetValue(key, out var slot))
                {
                    slots[key] = slot = new Slot(_blocks, parent, block.Head.At(place.Node))
                    {
                        IsNamed = place.IsNamed,
                    };
                    parent?.Children.Add(slot);
                }
                slot.Add(index, place.Node);
                slotOf[place.Node] = slot;
            }
        }
        return [.. slots.Values];
    }

    private List<List<Place>> Places()
    {
        var kinds = new Dictionary<(int Parent, string Label), int>();
        var all = new List<List<Place>>();
        foreach (var (block, elements) in _blocks.Zip(_elements))
        {
            var (tree, kindOf, counts) = (block.Tree, new Dictionary<int, int>(), new Dictionary<(int, int), int>());
            all.Add(
                elements.ConvertAll(node =>
                {
                    var name = node == block.Head.Node ? null : NameOf(tree, node);
                    var key =
                        name is not null ? (-1, name)
                        : node == block.Head.Node ? (-1, "")
                        : (kindOf.GetValueOrDefault(tree.Parent(node)), LabelOf(tree, node));
                    if (!kinds.TryGetValue(key, out var kind))
                        kinds[key] = kind = kinds.Count + 1;
                    kindOf[node] = kind;
                    var index = counts.GetValueOrDefault((tree.Parent(node), kind));
                    counts[(tree.Parent(node), kind)] = index + 1;
                    return new Place(
                        node,
                        tree.Parent(node),
                        kind,
                        index,
                        name is not null,
                        MayBeListed(tree, node, key.Item2)
                    );
                })
            );
        }
        return all;
    }

    /// <summary>The kinds of element of which a parent has now more, now fewer, or many.</summary>
    private static HashSet<int> ListsAmong(List<List<Place>> places) =>
        [
            .. places
                .SelectMany(block =>
                    block.Where(place => place.MayBeListed).CountBy(place => (place.Parent, place.Kind))
                )
                .GroupBy(each => each.Key.Kind, each => each.Value)
                .Where(counts =>
                    counts.ToList().Share(count => count > 1) >= 0.3
                    && (counts.Distinct().Count() > 1 || counts.First() >= 5)
                )
                .Select(counts => counts.Key),
        ];

    private static bool MayBeListed(PageTree tree, int element, string label) =>
        tree.IsXml
        || tree.Name(element) is "a" or "li" or "p" or "img" or "article"
        || (label.Contains('.') && tree.Name(element) is not ("td" or "th" or "dd" or "dt"));

    private string? NameOf(PageTree tree, int element) =>
        MarksOf(tree, element)
            .Where(mark =>
                _marks[mark] is { IsUnique: true, Blocks: var count }
                && count >= Math.Min(_blocks.Count, Math.Max(2, _blocks.Count / 10))
            )
            .Where(mark => _marks[mark].Blocks * 2 > _blocks.Count || !IsVariant(tree, element))
            .MaxBy(mark => _marks[mark].Blocks);

    // A rare class on a cell or on a common kind of element, such as "hot", does not make it another field.
    private bool IsVariant(PageTree tree, int element) =>
        tree.Name(element) == "td" || (tree.Name(element) == "a" && _blocks.Count > 1);

    // A badge that only some records have moves its siblings along, so their looks and their prices count too.
    private string LabelOf(PageTree tree, int element)
    {
        if (tree.Name(element) is "td" or "th")
            return "td";
        var outline = Outline.Of(tree);
        var usual = MarksOf(tree, element).Where(mark => mark[0] == '.' && _marks[mark].Blocks * 2 > _blocks.Count);
        var styles = outline.Classes(element).Where(name => _styles.GetValueOrDefault(name) >= 0.9 * _blocks.Count);
        var isPrice =
            tree.End(element) == element + 2
            && outline.Text(element) is > 1 and < 16
            && tree.StringValue(element) is var text
            && text.Any(char.IsDigit)
            && Currencies.AreIn(text);
        return $"{tree.Prefix(element)}:{tree.Name(element)}"
            + $"{string.Concat(usual)} {string.Join(' ', styles).Replace('.', '_')}{(isPrice ? "$" : "")}";
    }

    private static IEnumerable<string> MarksOf(PageTree tree, int element)
    {
        if (tree.Attribute(element, "itemprop") is { } property)
            yield return $"@{property}";
        if (tree.Attribute(element, "data-testid") is { } test)
            yield return $"={test}";
        if (tree.Attribute(element, "id") is { } id)
            yield return $"#{id}";
        foreach (var name in Outline.Of(tree).Classes(element))
        {
            if (ClassNames.KindOf(name) is NameKind.Meaningful or NameKind.Generated)
                yield return $".{name}";
        }
        if (tree.Name(element) is { } tag && (Outline.IsHeading(tag) || tag == "time"))
            yield return tag;
    }

    private static IEnumerable<int> ElementsOf(Block block, Func<PageTree, int, bool>? leavesOut)
    {
        var tree = block.Tree;
        for (var node = block.Head.Node; node < block.End; node++)
        {
            if (tree.Name(node) is null)
                continue;
            if (Outline.IsUnread(tree, node) || leavesOut?.Invoke(tree, node) == true)
                node = tree.End(node) - 1;
            else
                yield return node;
        }
    }

    private readonly record struct Place(int Node, int Parent, int Kind, int Index, bool IsNamed, bool MayBeListed);
}
