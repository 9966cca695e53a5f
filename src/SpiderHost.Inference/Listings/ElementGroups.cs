using SpiderHost.Inference.Markup;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Listings;

/// <summary>
/// Every set of elements that might be a list: alike siblings, alike cousins, and those of one class.
/// </summary>
internal static class ElementGroups
{
    private const int MaxElements = 300_000;
    private const int MaxCousinDegree = 4;

    /// <summary>Each is in document order, and no member holds another.</summary>
    public static IEnumerable<List<int>> In(PageTree tree)
    {
        var outline = Outline.Of(tree);
        var groups = new Dictionary<Key, List<int>>();
        var paths = new Dictionary<(int Parent, string Name), int>();
        var pathOf = new int[tree.End(0)];
        for (int node = 1, count = 0; node < tree.End(0) && count < MaxElements; node++)
        {
            if (tree.Name(node) is not { } name || (outline.Text(node) == 0 && outline.Images(node) == 0))
                continue;
            count++;
            var parent = tree.Parent(node);
            if (!paths.TryGetValue((pathOf[parent], name), out pathOf[node]))
                paths[(pathOf[parent], name)] = pathOf[node] = paths.Count + 1;

            Add(new(parent, pathOf[node], $"<{ShapeOf(tree, node)}"), node);
            var ancestor = parent;
            for (var degree = 0; degree <= MaxCousinDegree && ancestor > 0; degree++, ancestor = tree.Parent(ancestor))
                Add(new(ancestor, pathOf[node], ""), node);
            foreach (var each in outline.Classes(node))
            {
                Add(new(parent, 0, each), node);
                Add(new(0, pathOf[node], each), node);
                if (ClassNames.KindOf(each) is NameKind.Meaningful or NameKind.Generated)
                    Add(new(0, 0, each), node);
            }
            if (name is "article" or "item" or "entry" || tree.FindAttribute(node, "itemtype") != PageTree.None)
                Add(new(0, 0, $"<{name} {tree.Attribute(node, "itemtype")}"), node);
        }
        return groups
            .Values.Where(group => group.Count > 1)
            .DistinctBy(group => (group.Count, group[0], group[^1], group.Sum(node => (long)node)));

        void Add(Key key, int node)
        {
            if (!groups.TryGetValue(key, out var group))
                groups[key] = [node];
            else if (node >= tree.End(group[^1]))
                group.Add(node);
        }
    }

    // Rows that alternate, such as a title and its details, differ in this even where they have no class.
    private static int ShapeOf(PageTree tree, int element) =>
        tree.Name(element) == "tr" ? tree.ChildElements(element).Take(100).Count() : 0;

    private readonly record struct Key(int Ancestor, int Path, string Mark);
}
