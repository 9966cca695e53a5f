using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>One step of a path, such as td[2] or preceding-sibling::h2[1].</summary>
internal abstract class Step
{
    // The first predicates, which can be asked of each node alone.
    private readonly Predicate[] _filters;

    protected Step(Axis axis, NodeTest test, Predicate[] predicates, bool filtersByVariables = true)
    {
        (Axis, Test, Predicates) = (axis, test, predicates);
        _filters =
        [
            .. predicates.TakeWhile(each => !each.IsPositional && (filtersByVariables || each.Needs == Needs.Nothing)),
        ];
        Needs = Predicate.NeedsOf(predicates);
        FilterNeeds = Predicate.NeedsOf(_filters);
    }

    public Axis Axis { get; }

    public NodeTest Test { get; }

    public Predicate[] Predicates { get; }

    /// <summary>Whether a node passes does not depend on where the step starts.</summary>
    public bool OnlyFilters => _filters.Length == Predicates.Length;

    public Needs Needs { get; }

    /// <summary>
    /// It leads out of the node that it starts from, and so to nodes that other lines lead to as well.
    /// </summary>
    public bool LeadsOut => Axis >= Axis.Parent;

    protected Needs FilterNeeds { get; }

    protected bool IsReverse => Axis is Axis.Ancestor or Axis.AncestorOrSelf or Axis.PrecedingSibling or Axis.Preceding;

    public static Step Create(Axis axis, NodeTest test, Predicate[] predicates) =>
        axis >= Axis.FollowingSibling
            ? new SidewaysStep(axis, test, predicates)
            : new WalkingStep(axis, test, predicates);

    public NodeSet Select(XPathScope scope, NodeSet from)
    {
        if (from.Count > 1 && OnlyFilters)
            from = WithoutOverlap(scope.Tree, from);
        if (from.Count == 1)
            return Select(scope, from.Places[0]);

        var found = new List<Place>();
        foreach (var place in from.Places)
            found.AddRange(Select(scope, place).Places);

        return NodeSet.Of(found);
    }

    protected abstract NodeSet Select(XPathScope scope, Place place);

    /// <summary>Leaves out the starts whose axes lie within those of others.</summary>
    protected abstract NodeSet WithoutOverlap(PageTree tree, NodeSet from);

    protected void AddIfPassing(XPathScope scope, Place place, ref List<Place>? found, bool isShared = false)
    {
        if (!Test.Matches(scope, place))
            return;

        foreach (var filter in _filters)
        {
            if (!filter.Passes(scope, place, isShared))
                return;
        }

        (found ??= []).Add(place);
    }

    /// <summary>Applies the other predicates. Once one has reached its limit, further nodes add nothing.</summary>
    protected NodeSet Narrow(XPathScope scope, NodeSet nodes, out bool reachedLimit)
    {
        reachedLimit = false;
        foreach (var predicate in Predicates.AsSpan(_filters.Length))
        {
            reachedLimit |= nodes.Count >= predicate.MaxPosition;
            nodes = predicate.Filter(scope, nodes, IsReverse, isShared: LeadsOut && predicate.Needs == Needs.Nothing);
        }

        return nodes;
    }
}
