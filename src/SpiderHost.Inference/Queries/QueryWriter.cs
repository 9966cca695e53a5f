using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Queries;

/// <summary>
/// Writes a short CSS query that matches some elements and no others. It prefers meaningful classes and attributes,
/// uses no generated name, and counts positions only where nothing else will do.
/// </summary>
internal static class QueryWriter
{
    private const double MaxCost = 60;
    private const int MaxChecks = 12;
    private const int MaxSiblings = 8;

    /// <summary>The best query for elements of a page, or null if there is none.</summary>
    public static string? Write(Response page, IReadOnlyList<int> elements) =>
        Write([QueryTarget.OnPage(page, elements)]);

    /// <summary>
    /// The best query that is right in every one of several lines or pages, or null if there is none.
    /// </summary>
    public static string? Write(IReadOnlyList<QueryTarget> targets) => Candidates(targets).FirstOrDefault()?.Text;

    /// <summary>
    /// The queries that are right in every target, from the best down. Each is found when it is asked for.
    /// </summary>
    public static IEnumerable<WrittenQuery> Candidates(IReadOnlyList<QueryTarget> targets, double maxCost = MaxCost)
    {
        if (targets.FirstOrDefault(target => target.Elements.Count > 0) is not { } sample)
            return [];
        IEnumerable<WrittenQuery> found;
        if (targets.All(target => target.Elements is [var only] && only == target.Scope.Node))
            found = [new(".", 0)];
        else if (sample.Elements[0] >= sample.Tree.End(sample.Scope.Node))
            found = InSibling(targets, sample, maxCost);
        else
            found = Search(targets, mayMatchScope: true, maxCost)
                .Concat(Path(sample).Where(path => path.Cost <= maxCost || maxCost == MaxCost));
        return found.DistinctBy(query => query.Text).Where(query => IsRight(query.Text, targets));
    }

    /// <summary>True if a query matches each target's elements, and no others than it tolerates.</summary>
    public static bool IsRight(string query, IReadOnlyList<QueryTarget> targets)
    {
        try
        {
            var compiled = Query.Any(query);
            return targets.All(target =>
            {
                var found = compiled.Select(target.Scope).Select(match => match.Node).ToHashSet();
                return target.Elements.All(found.Remove) && found.All(node => target.Tolerates?.Invoke(node) == true);
            });
        }
        catch (QueryException)
        {
            return false;
        }
    }

    private static IEnumerable<WrittenQuery> Search(
        IReadOnlyList<QueryTarget> targets,
        bool mayMatchScope,
        double maxCost
    ) =>
        new QuerySearch(targets, mayMatchScope, maxCost)
            .Run()
            .Take(MaxChecks)
            .Select(found => new WrittenQuery(found.Text, found.Cost));

    /// <summary>For a line that goes on in the siblings after it, as a dt does in its dd.</summary>
    private static IEnumerable<WrittenQuery> InSibling(
        IReadOnlyList<QueryTarget> targets,
        QueryTarget sample,
        double maxCost
    )
    {
        var (tree, sibling, steps) = (sample.Tree, sample.Scope.Node, new List<QueryStep>());
        while (tree.End(sibling) <= sample.Elements[0])
        {
            if ((sibling = tree.NextElement(sibling)) == PageTree.None || steps.Count == MaxSiblings)
                return [];
            steps.Add(QuerySteps.Named(tree, sibling));
        }
        var moved = targets
            .Select(target =>
                (
                    Target: target,
                    Node: steps.Aggregate(target.Scope.Node, (node, step) => Next(target.Tree, node, step))
                )
            )
            .Where(each => each.Node != PageTree.None)
            .Select(each => each.Target with { Scope = each.Target.Scope.At(each.Node) })
            .ToList();
        if (
            moved.Exists(target =>
                target.Elements.Any(node => node < target.Scope.Node || node >= target.Tree.End(target.Scope.Node))
            )
        )
            return [];
        var (prefix, cost) = (string.Join(' ', steps.Select(step => $"+ {step.Text}")), steps.Sum(step => step.Cost));
        return sibling == sample.Elements[0]
            ? QuerySteps
                .Marks(tree, sibling)
                .Where(mark => mark.Cost < 5)
                .Select(mark => new WrittenQuery(prefix + mark.Text, cost))
                .Append(new(prefix, cost))
            : Search(moved, mayMatchScope: false, maxCost)
                .Select(inner => new WrittenQuery($"{prefix} {inner.Text}", cost + inner.Cost));
    }

    private static int Next(PageTree tree, int node, QueryStep step) =>
        node != PageTree.None && tree.NextElement(node) is not PageTree.None and var next && step.Matches(tree, next)
            ? next
            : PageTree.None;

    /// <summary>The last resort: ever longer chains of children, with a position wherever that is needed.</summary>
    private static IEnumerable<WrittenQuery> Path(QueryTarget sample)
    {
        const int MaxLength = 24;
        var (tree, text, cost) = (sample.Tree, "", 0.0);
        var level = sample.Elements.ToList();
        for (var length = 0; length < MaxLength && level.TrueForAll(node => node > sample.Scope.Node); length++)
        {
            var step = QuerySteps.Named(tree, level[0]);
            var members = level.ToHashSet();
            var parents = level.Select(tree.Parent).Distinct().ToList();
            if (
                parents
                    .SelectMany(tree.ChildElements)
                    .Any(sibling => !members.Contains(sibling) && step.Matches(tree, sibling))
            )
                step = QuerySteps
                    .Positions(tree, level[0])
                    .Where(place => level.TrueForAll(node => place.Matches(tree, node)))
                    .Select(step.And)
                    .FirstOrDefault(step);
            (text, cost, level) = (text.Length == 0 ? step.Text : $"{step.Text} > {text}", cost + step.Cost, parents);
            if (level is [var parent])
            {
                if (parent == sample.Scope.Node)
                    yield return new(parent == 0 ? text : $"> {text}", cost);
                else
                    foreach (var anchor in QuerySteps.For(tree, parent).Where(each => each.Cost < 5))
                        yield return new($"{anchor.Text} > {text}", cost + anchor.Cost);
            }
        }
    }
}

/// <summary>
/// A query, and how likely it is to break: about 3 for each meaningful class, and 12 for each position.
/// </summary>
internal sealed record WrittenQuery(string Text, double Cost);
