using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>:nth-child(an+b) and its kin. A page's elements are numbered once.</summary>
/// <param name="step">The a of an+b.</param>
/// <param name="offset">The b.</param>
/// <param name="isFromEnd">The last sibling is number 1.</param>
/// <param name="isByName">Only siblings of the element's own name count.</param>
/// <param name="among">Only siblings that pass this count.</param>
internal sealed class PositionTest(int step, int offset, bool isFromEnd, bool isByName, ElementTest? among = null)
{
    // Tests that count in the same way share their numbers, since a script may make a new query for each line.
    private static readonly object[] SharedKeys = [new(), new(), new(), new()];

    private object Key => among ?? SharedKeys[(isFromEnd ? 1 : 0) + (isByName ? 2 : 0)];

    public bool Passes(PageTree tree, int element, int _)
    {
        // As in AngleSharp, the root element is not a child.
        if (tree.Parent(element) == 0)
            return false;

        var positions = tree.Cache.Find<int[]>(Key) ?? tree.Cache.Add(Key, 0, Number(tree), tree.End(0));
        var distance = (long)positions[element] - offset;
        if (positions[element] == 0 || distance == 0)
            return positions[element] > 0;

        return Math.Sign(distance) == Math.Sign(step) && distance % step == 0;
    }

    /// <summary>Each node's position, or 0 if it does not count.</summary>
    private int[] Number(PageTree tree)
    {
        var positions = new int[tree.End(0)];
        var counts = new Dictionary<string, (int Parent, int Count)>();
        var children = new List<int>();
        for (var parent = 1; parent < positions.Length; parent++)
        {
            children.Clear();
            for (var child = parent + 1; child < tree.End(parent); child = tree.End(child))
            {
                if (tree.Name(child) is not null && among?.Invoke(tree, child, 0) != false)
                    children.Add(child);
            }

            if (isFromEnd)
                children.Reverse();

            for (var index = 0; index < children.Count; index++)
                positions[children[index]] = isByName ? CountByName(tree, children[index], counts) : index + 1;
        }

        return positions;
    }

    private static int CountByName(PageTree tree, int element, Dictionary<string, (int Parent, int Count)> counts)
    {
        var name = tree.Prefix(element) is { } prefix ? $"{prefix}:{tree.Name(element)}" : tree.Name(element)!;
        var (parent, count) = counts.GetValueOrDefault(name);
        count = parent == tree.Parent(element) ? count + 1 : 1;
        counts[name] = (tree.Parent(element), count);
        return count;
    }
}
