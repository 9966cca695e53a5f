using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Sites.Tables;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Listings;

/// <summary>Finds the lists on a page, and writes the query for one's lines.</summary>
internal static class ListFinder
{
    private const int MaxGroupsRated = 70;
    private const int MaxLists = 8;
    private const int MaxLinesRated = 2000;
    private const double MaxExactCost = 24;

    /// <summary>Lists that do not overlap, from the one that looks most like the main list down.</summary>
    public static List<LineList> In(Response page)
    {
        var root = new NodeSelector(page, page.Tree, 0);
        var rated = ElementGroups
            .In(page.Tree)
            .OrderByDescending(group => Promise(page.Tree, group))
            .Take(MaxGroupsRated)
            .Select(group => group.Take(MaxLinesRated).Select(node => Block.Of(root.At(node))).ToList())
            .SelectMany(blocks => SiblingRuns.From(blocks) is { } runs ? [blocks, runs] : new[] { blocks })
            .Select(LineList.Of)
            .OfType<LineList>()
            .OrderByDescending(list => list.Score)
            .ToList();
        var lists = new List<LineList>();
        foreach (var list in rated)
        {
            if (lists.Count == MaxLists || lists.Exists(list.Overlaps))
                continue;
            var whole = rated.Where(other => other.Completes(list)).MaxBy(other => other.Lines.Count) ?? list;
            lists.Add(
                rated.Where(other => other.Fills(whole)).MaxBy(other => other.Text)?.RatedAs(whole) ?? Widened(whole)
            );
        }
        // A list that only a position can cut out of the page is seldom the one that the site means.
        static bool HasLastingQuery(LineList list) => QueryFor(list)?.Contains("-child") == false;
        if (lists is [var best, ..] && best.Places > 1 && !HasLastingQuery(best))
            lists[0] = rated
                .Where(other => other != best && other.Score >= 0.75 * best.Score && other.Overlaps(best))
                .Take(3)
                .FirstOrDefault(HasLastingQuery, best);
        return lists;
    }

    /// <summary>The lines that a query of the user's matches, each with the siblings that belong to it.</summary>
    public static List<Block> LinesOf(IEnumerable<Selector> matches)
    {
        var blocks = matches.OfType<NodeSelector>().Where(match => match.Name is not null).Select(Block.Of).ToList();
        return blocks.Count > 1 && SiblingRuns.From(blocks) is { } runs ? runs : blocks;
    }

    /// <summary>
    /// The best query for the lines. Where only a frail one would leave out the odd ones, it matches those too.
    /// </summary>
    public static string? QueryFor(LineList list) =>
        (list.Query ??= WriteQuery(list) ?? "") is { Length: > 0 } query ? query : null;

    /// <summary>
    /// The blocks around the lines, where each has one of its own: a card's text may rate above the card.
    /// </summary>
    private static LineList Widened(LineList list)
    {
        const int MaxLevels = 6;
        var (widest, blocks, tree) = (list, list.Lines, list.Lines[0].Tree);
        for (var level = 0; level < MaxLevels; level++)
        {
            var parents = blocks.Select(block => tree.Parent(block.Head.Node)).Distinct().ToList();
            if (
                parents.Count < blocks.Count
                || parents.Zip(parents.Skip(1)).Any(pair => tree.End(pair.First) > pair.Second)
            )
                break;
            blocks = parents.ConvertAll(parent => Block.Of(list.Lines[0].Head.At(parent)));
            if (
                LineList.Of(blocks) is { } outer
                && outer.Lines.Count == blocks.Count
                && outer.Score >= 0.6 * list.Score
                && outer.Places > widest.Places
            )
                widest = outer;
        }
        return widest;
    }

    private static string? WriteQuery(LineList list)
    {
        var (page, tree) = (list.Lines[0].Head.Page, list.Lines[0].Tree);
        var last = list.Lines.Count + list.Odd.Count >= MaxLinesRated ? list.Lines[^1].End : int.MaxValue;
        bool IsHarmless(int node) => node >= last || TableColumns.IsHeadingRow(list.Lines[0].Head.At(node), []);
        QueryTarget Target(List<int> heads, Func<int, bool> tolerates) =>
            QueryTarget.OnPage(page, heads) with
            {
                Tolerates = tolerates,
            };

        var exact = Equivalents(list.Lines)
            .Select(heads => QueryWriter.Candidates([Target(heads, IsHarmless)], MaxExactCost).FirstOrDefault())
            .OfType<WrittenQuery>()
            .MinBy(query => query.Cost);
        if (exact is not null)
            return exact.Text;
        var (odd, own) = (list.Odd.ToHashSet(), list.Lines.ConvertAll(line => line.Head.Node));
        var parents = own.Select(tree.Parent).ToHashSet();
        return QueryWriter.Write([
            Target(own, node => IsHarmless(node) || odd.Contains(node) || Outline.Of(tree).Text(node) == 0),
        ]) ?? QueryWriter.Write([Target(own, node => parents.Contains(tree.Parent(node)))]);
    }

    /// <summary>The lines' elements, and those around or within them that hold just the same.</summary>
    private static IEnumerable<List<int>> Equivalents(List<Block> lines)
    {
        const int MaxLevels = 3;
        var (tree, outline) = (lines[0].Tree, Outline.Of(lines[0].Tree));
        var heads = lines.ConvertAll(line => line.Head.Node);
        yield return heads;
        if (lines.Exists(line => line.End != tree.End(line.Head.Node)) || tree.Name(heads[0]) == "tr")
            yield break;
        bool HoldsSame(int one, int other) =>
            outline.Text(one) == outline.Text(other)
            && outline.Links(one) == outline.Links(other)
            && outline.Images(one) == outline.Images(other);

        Func<int, int>[] moves =
        [
            node => tree.ChildElements(node).FirstOrDefault(child => HoldsSame(child, node)),
            node => HoldsSame(tree.Parent(node), node) ? tree.Parent(node) : 0,
        ];
        foreach (var move in moves)
        {
            var level = heads;
            for (var step = 0; step < MaxLevels && !(level = level.ConvertAll(node => move(node))).Contains(0); step++)
                yield return level;
        }
    }

    /// <summary>A quick guess at a group's score, so that only the best groups need a closer look.</summary>
    private static double Promise(PageTree tree, List<int> group)
    {
        var (outline, samples) = (Outline.Of(tree), group.Spread(12));
        var size = samples.Average(node =>
            Math.Sqrt(Math.Min(outline.Text(node), 400))
            * Regions.Of(tree).WeightOf(node)
            * (outline.Links(node) > 0 ? 1 : 0.6)
            * (tree.End(node) - node > 4 || Outline.IsHeading(tree.Name(node)) || tree.Name(node) == "dt" ? 1 : 0.5)
        );
        return Math.Pow(Math.Min(group.Count, 60) - 1, 0.7) * size;
    }
}
