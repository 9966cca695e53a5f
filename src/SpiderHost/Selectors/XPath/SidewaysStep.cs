using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// A step to what follows or precedes a node. The candidates are listed once for each parent, or for the page, and each
/// node's axis is a part of that list. So following-sibling::p[1] costs a binary search, however long the page is.
/// </summary>
internal sealed class SidewaysStep(Axis axis, NodeTest test, Predicate[] predicates) : Step(axis, test, predicates)
{
    private readonly object _innerKey = new();

    private bool IsAmongSiblings => Axis is Axis.FollowingSibling or Axis.PrecedingSibling;

    /// <summary>
    /// Takes this step and then some that stay within each node, as in preceding-sibling::tr/th. That too gives a part
    /// of one list. Null where it does not: if positions count, or if an ancestor is among the candidates.
    /// </summary>
    public NodeSet? SelectWithin(XPathScope scope, Place place, ReadOnlySpan<Step> inner, Needs needs)
    {
        if (FirstPositional is not null || place.Node == 0 || !place.IsNode)
            return null;

        var (tree, cache) = (scope.Tree, scope.CacheFor(needs));
        var group = GroupOf(tree, place);
        var nodes = Candidates(scope, group);
        if (HasAncestor(tree, nodes, place.Node))
            return null;

        if (cache.Find<NodeSet>(_innerKey, group) is { } known)
            return OnSideOf(tree, place, known);

        foreach (var step in inner)
            nodes = step.Select(scope, nodes);

        return OnSideOf(tree, place, cache.Add(_innerKey, group, nodes.AsCached(), nodes.Size));
    }

    protected override NodeSet OnAxis(XPathScope scope, Place place)
    {
        var tree = scope.Tree;
        if (place.Node == 0 || (IsAmongSiblings && !place.IsNode))
            return NodeSet.Empty;

        var nodes = OnSideOf(tree, place, Candidates(scope, GroupOf(tree, place)));
        return Axis == Axis.Preceding && HasAncestor(tree, nodes, place.Node)
            ? WithoutAncestors(tree, nodes, place.Node)
            : nodes;
    }

    protected override NodeSet WithoutOverlap(PageTree tree, NodeSet from)
    {
        var widest = new Dictionary<int, Place>();
        foreach (var place in from.Places)
        {
            if (IsAmongSiblings && !place.IsNode)
                continue;

            var group = GroupOf(tree, place);
            var isWider =
                Axis is Axis.PrecedingSibling or Axis.Preceding
                || !widest.TryGetValue(group, out var earlier)
                || FirstAfter(tree, place) < FirstAfter(tree, earlier);
            if (isWider)
                widest[group] = place;
        }

        return NodeSet.Of([.. widest.Values]);
    }

    // An attribute comes before its element's content.
    private static int FirstAfter(PageTree tree, Place place) => place.IsNode ? tree.End(place.Node) : place.Node + 1;

    private int GroupOf(PageTree tree, Place place) => IsAmongSiblings ? tree.Parent(place.Node) : 0;

    private NodeSet OnSideOf(PageTree tree, Place place, NodeSet nodes) =>
        Axis is Axis.FollowingSibling or Axis.Following
            ? nodes.Slice(nodes.CountBefore(FirstAfter(tree, place)), nodes.Count)
            : nodes.Slice(0, nodes.CountBefore(place.Node));

    private NodeSet Candidates(XPathScope scope, int parent)
    {
        var (tree, cache) = (scope.Tree, scope.CacheFor(FilterNeeds));
        if (cache.Find<NodeSet>(this, parent) is { } known)
            return known;

        List<Place>? found = null;
        for (var node = parent + 1; node < tree.End(parent); node = IsAmongSiblings ? tree.End(node) : node + 1)
            AddIfPassing(scope, new Place(node), ref found);

        var candidates = NodeSet.Of(found);
        return cache.Add(this, parent, candidates.AsCached(), candidates.Size);
    }

    private bool HasAncestor(PageTree tree, NodeSet candidates, int node)
    {
        for (var above = tree.Parent(node); above > 0 && !IsAmongSiblings; above = tree.Parent(above))
        {
            if (candidates.Places.BinarySearch(new Place(above)) >= 0)
                return true;
        }

        return false;
    }

    private NodeSet WithoutAncestors(PageTree tree, NodeSet before, int node)
    {
        var (kept, wanted) = (new List<Place>(), FirstPositional?.MaxPosition ?? double.MaxValue);
        for (var index = before.Count - 1; index >= 0 && kept.Count < wanted; index--)
        {
            if (tree.End(before.Places[index].Node) <= node)
                kept.Add(before.Places[index]);
        }

        kept.Reverse();
        return NodeSet.Of(kept);
    }
}
