using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Listings;

/// <summary>
/// Finds lines that are made of several siblings, such as a dt and its dd, or a heading and a paragraph.
/// </summary>
internal static class SiblingRuns
{
    private const int MaxParts = 8;

    /// <summary>Each head with the siblings up to the next one. Null unless those repeat in the same way.</summary>
    public static List<Block>? From(List<Block> heads)
    {
        var (tree, outline) = (heads[0].Tree, Outline.Of(heads[0].Tree));
        // With one head to a parent, the parents are the lines.
        if (heads.DistinctBy(head => tree.Parent(head.Head.Node)).Count() > 0.6 * heads.Count)
            return null;
        var runs = heads
            .Select(
                (head, index) => After(head.Head, index + 1 < heads.Count ? heads[index + 1].Head.Node : PageTree.None)
            )
            .ToList();
        string Pattern(List<int> run) =>
            string.Join(' ', run.Where(part => outline.Text(part) > 0).Select(tree.Name).Distinct());

        var usual = runs.SkipLast(1).GroupBy(Pattern).MaxBy(same => same.Count())!;
        if (usual.Key.Length == 0 || usual.Count() < 0.6 * (runs.Count - 1) || usual.First().Count > MaxParts)
            return null;
        // Rows with alternating classes are lines each.
        if (usual.First().Exists(part => HasSameShape(heads[runs.IndexOf(usual.First())], part)))
            return null;
        var length = usual.Max(run => run.Count);
        runs = runs.ConvertAll(run => run.Take(length).ToList());

        // Taken from its second part on, a list would lack the rest of its last line.
        var first = usual.First();
        var lastPart = first.FindLast(part => outline.Text(part) > 0);
        var startsLate =
            tree.PreviousElement(heads[0].Head.Node) is not PageTree.None and var before
            && IsAlike(tree, before, lastPart)
            && !runs[^1].Exists(part => IsAlike(tree, part, lastPart));
        if (startsLate || runs[^1].Count == 0)
            return null;
        return [.. heads.Zip(runs, (head, run) => run.Count == 0 ? head : head with { End = tree.End(run[^1]) })];
    }

    private static bool HasSameShape(Block head, int part)
    {
        var paths = new Dictionary<(int, string), int>();
        var (one, other) = (
            new LineShape(head, paths).Places,
            new LineShape(Block.Of(head.Head.At(part)), paths).Places
        );
        return head.Tree.Name(part) == head.Head.Name
            && one.Count > 1
            && one.Intersect(other).Count() >= 0.6 * one.Union(other).Count();
    }

    private static bool IsAlike(PageTree tree, int one, int other) =>
        tree.Name(one) == tree.Name(other)
        && Outline.Of(tree).Classes(one).FirstOrDefault() == Outline.Of(tree).Classes(other).FirstOrDefault();

    private static List<int> After(NodeSelector head, int nextHead)
    {
        var parts = new List<int>();
        for (
            var part = head.Tree.NextElement(head.Node);
            part != PageTree.None && parts.Count <= MaxParts;
            part = head.Tree.NextElement(part)
        )
        {
            if (nextHead != PageTree.None && head.Tree.End(part) > nextHead)
                break;
            parts.Add(part);
        }
        return parts;
    }
}
