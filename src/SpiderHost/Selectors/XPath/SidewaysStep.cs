using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// A step to what follows or precedes a node. The candidates are listed once for each parent, or for the page, and each
/// node's axis is a part of that list. So following-sibling::p[1] costs a binary search, however long the page is.
/// </summary>
internal sealed class SidewaysStep(Axis axis, NodeTest test, Predicate[] predicates, bool filtersByVariables = true)
    : Step(axis, test, predicates, filtersByVariables)
{
    // How many of the nearest nodes are tried first, and by what factor that grows.
    private const int Reach = 8;

    private readonly bool _hasLimit = Array.Exists(predicates, each => each.MaxPosition < double.MaxValue);
    private readonly bool _needsSize = Array.Exists(predicates, each => each.NeedsSize);
    private readonly object _innerKey = new();
    private readonly object _visitKey = new();

    private bool IsAmongSiblings => Axis is Axis.FollowingSibling or Axis.PrecedingSibling;

    private SidewaysStep WithoutVariableFilters => field ??= new(Axis, Test, Predicates, filtersByVariables: false);

    /// <summary>
    /// The form of this step to take now. A list that is filtered by a variable serves one run of the query alone, so
    /// it is made only if the run comes here a second time.
    /// </summary>
    public SidewaysStep For(XPathScope scope)
    {
        var cache = scope.CacheFor(FilterNeeds);
        if (FilterNeeds == Needs.Nothing || cache.Find<object>(_visitKey) is not null)
            return this;

        cache.Add(_visitKey, 0, _visitKey, 0);
        return WithoutVariableFilters;
    }

    /// <summary>
    /// Takes this step and then the inner ones, which stay within each node, as in preceding-sibling::tr/th. There may
    /// be none of those unless the step <see cref="Step.OnlyFilters"/>.
    /// </summary>
    public NodeSet Select(XPathScope scope, Place place, Step[] inner) =>
        _hasLimit
            ? SelectGradually(scope, place, inner).Last()
            : Narrow(scope, Nearest(scope, place, inner, int.MaxValue), out _);

    /// <summary>The result for ever more of the nearest nodes. The last is the whole result.</summary>
    public IEnumerable<NodeSet> SelectGradually(XPathScope scope, Place place, Step[] inner)
    {
        for (long count = _needsSize ? int.MaxValue : Reach; ; count *= Reach)
        {
            var nearest = Nearest(scope, place, inner, (int)Math.Min(count, int.MaxValue));
            yield return Narrow(scope, nearest, out var reachedLimit);
            if (reachedLimit || nearest.Count < count)
                yield break;
        }
    }

    /// <summary>
    /// The filtered axis, or what the inner steps find on it, as slices of cached lists. The nearest comes first.
    /// </summary>
    public IEnumerable<NodeSet> Slices(XPathScope scope, Place place, Step[] inner)
    {
        var tree = scope.Tree;
        if (place.Node == 0 || (IsAmongSiblings && !place.IsNode))
            yield break;

        var group = GroupOf(tree, place);
        var all = Candidates(scope, group);

        // An ancestor is not on the axis, though what it holds may be. So each one among the candidates ends a slice.
        var meetsAncestors = Axis == Axis.Preceding || (Axis == Axis.Following && inner.Length > 0);
        var above = place.IsNode ? tree.Parent(place.Node) : place.Node;
        for (; meetsAncestors && above > 0; above = tree.Parent(above))
        {
            if (all.Places.BinarySearch(new Place(above)) is not (>= 0 and var at))
                continue;

            var held = all.Slice(at + 1, all.CountBefore(tree.End(above)));
            yield return OnSideOf(tree, place, FoundWithin(scope, above, held, inner));
            place = new Place(above);
        }

        yield return OnSideOf(tree, place, FoundWithin(scope, group, all, inner));
    }

    protected override NodeSet Select(XPathScope scope, Place place) =>
        (_hasLimit ? For(scope) : this).Select(scope, place, []);

    protected override NodeSet WithoutOverlap(PageTree tree, NodeSet from)
    {
        var widest = new Dictionary<int, Place>();
        foreach (var place in from.Places)
        {
            if (IsAmongSiblings && !place.IsNode)
                continue;

            var group = GroupOf(tree, place);
            var isWider =
                IsReverse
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
        IsReverse
            ? nodes.Slice(0, nodes.CountBefore(place.Node))
            : nodes.Slice(nodes.CountBefore(FirstAfter(tree, place)), nodes.Count);

    private NodeSet Nearest(XPathScope scope, Place place, Step[] inner, int count)
    {
        var nodes = NodeSet.Empty;
        foreach (var slice in Slices(scope, place, inner))
        {
            var taken = Math.Min(slice.Count, count - nodes.Count);
            nodes = IsReverse
                ? NodeSet.Concat(slice.Slice(slice.Count - taken, slice.Count), nodes)
                : NodeSet.Concat(nodes, slice.Slice(0, taken));
            if (nodes.Count == count)
                break;
        }

        return nodes;
    }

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

    private NodeSet FoundWithin(XPathScope scope, int holder, NodeSet nodes, Step[] inner)
    {
        if (inner.Length == 0 || nodes.Count == 0)
            return nodes;

        var cache = scope.CacheFor(inner.Aggregate(FilterNeeds, (needs, step) => needs | step.Needs));
        if (cache.Find<NodeSet>(_innerKey, holder) is { } known)
            return known;

        foreach (var step in inner)
            nodes = step.Select(scope, nodes);

        return cache.Add(_innerKey, holder, nodes.AsCached(), nodes.Size);
    }
}
