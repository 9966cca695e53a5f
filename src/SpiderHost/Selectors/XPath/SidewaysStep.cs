using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// A step to what follows or precedes a node. The candidates are listed once for each parent, or for the page, and each
/// node's axis is a part of that list. So following-sibling::p[1] costs a binary search, however long the page is.
/// </summary>
internal sealed class SidewaysStep(Axis axis, NodeTest test, Predicate[] predicates) : Step(axis, test, predicates)
{
    private bool IsAmongSiblings => Axis is Axis.FollowingSibling or Axis.PrecedingSibling;

    protected override NodeSet OnAxis(XPathScope scope, Place place)
    {
        var tree = scope.Tree;
        if (place.Node == 0 || (IsAmongSiblings && !place.IsNode))
            return NodeSet.Empty;

        var candidates = Candidates(scope, IsAmongSiblings ? tree.Parent(place.Node) : 0);
        if (Axis is Axis.FollowingSibling or Axis.Following)
            return candidates.Slice(candidates.CountBefore(FirstAfter(tree, place)), candidates.Count);

        var before = candidates.Slice(0, candidates.CountBefore(place.Node));
        return IsAmongSiblings ? before : WithoutAncestors(tree, before, place.Node);
    }

    protected override NodeSet WithoutOverlap(PageTree tree, NodeSet from)
    {
        var widest = new Dictionary<int, Place>();
        foreach (var place in from.Places)
        {
            if (IsAmongSiblings && !place.IsNode)
                continue;

            var group = IsAmongSiblings ? tree.Parent(place.Node) : 0;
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

    private NodeSet WithoutAncestors(PageTree tree, NodeSet before, int node)
    {
        var hasAncestor = false;
        for (var above = tree.Parent(node); above > 0 && !hasAncestor; above = tree.Parent(above))
            hasAncestor = before.Places.BinarySearch(new Place(above)) >= 0;

        if (!hasAncestor)
            return before;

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
