using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>One step of a path, such as td[2] or preceding-sibling::h2[1].</summary>
internal abstract class Step
{
    // The predicates before the first positional one can be asked of each node alone.
    private readonly Predicate[] _filters;

    protected Step(Axis axis, NodeTest test, Predicate[] predicates)
    {
        (Axis, Test, Predicates) = (axis, test, predicates);
        _filters = [.. predicates.TakeWhile(predicate => !predicate.IsPositional)];
        FirstPositional = predicates.ElementAtOrDefault(_filters.Length);
        Needs = Predicate.NeedsOf(predicates);
        FilterNeeds = Predicate.NeedsOf(_filters);
    }

    public Axis Axis { get; }

    public NodeTest Test { get; }

    public Predicate[] Predicates { get; }

    public Predicate? FirstPositional { get; }

    public Needs Needs { get; }

    /// <summary>
    /// It leads out of the node that it starts from, and so to nodes that other lines lead to as well.
    /// </summary>
    public bool LeadsOut => Axis >= Axis.Parent;

    protected Needs FilterNeeds { get; }

    public static Step Create(Axis axis, NodeTest test, Predicate[] predicates) =>
        axis >= Axis.FollowingSibling
            ? new SidewaysStep(axis, test, predicates)
            : new WalkingStep(axis, test, predicates);

    public NodeSet Select(XPathScope scope, NodeSet from)
    {
        if (from.Count == 1)
            return Select(scope, from.Places[0]);

        var found = new List<Place>();
        foreach (var place in (FirstPositional is null ? WithoutOverlap(scope.Tree, from) : from).Places)
            found.AddRange(Select(scope, place).Places);

        return NodeSet.Of(found);
    }

    /// <summary>The nodes on the axis that pass the node test and the first, plain predicates.</summary>
    protected abstract NodeSet OnAxis(XPathScope scope, Place place);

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

    private NodeSet Select(XPathScope scope, Place place)
    {
        var isReverse = Axis is Axis.Ancestor or Axis.AncestorOrSelf or Axis.PrecedingSibling or Axis.Preceding;
        var nodes = OnAxis(scope, place);
        foreach (var predicate in Predicates.AsSpan(_filters.Length))
            nodes = predicate.Filter(scope, nodes, isReverse, LeadsOut);

        return nodes;
    }
}
