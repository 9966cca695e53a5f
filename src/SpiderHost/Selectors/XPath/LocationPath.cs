namespace SpiderHost.Selectors;

/// <summary>Steps from a start, which is the context node, the root or the nodes of another expression.</summary>
internal sealed class LocationPath(Expression start, Step[] steps)
    : Expression(XPathType.Nodes, steps.Aggregate(start.Needs, (needs, step) => needs | step.Needs))
{
    // Enough for a line's ancestors. A larger set is better walked as a whole.
    private const int MaxSharedStarts = 16;

    // What each step and those after it give is cached under one of these.
    private readonly object[] _keys = Array.ConvertAll(steps, _ => new object());

    // For each step, those after it that stay within the nodes that they start from.
    private readonly Step[][] _inner =
    [
        .. steps.Select((_, index) => steps.Skip(index + 1).TakeWhile(step => !step.LeadsOut).ToArray()),
    ];

    public bool StartsSideways => start == Computed.Self && steps[0] is SidewaysStep;

    /// <summary>Null unless the path is one step from the context node.</summary>
    public Step? OnlyStep => start == Computed.Self && steps is [var only] ? only : null;

    public override object Evaluate(in Focus focus) => Walk(focus.Scope, start.Nodes(focus), 0);

    public override bool IsTrue(in Focus focus) =>
        StartsSideways ? Any(focus, nodes => nodes.Count > 0) : base.IsTrue(focus);

    /// <summary>For a path that starts sideways: searches until a part of its nodes passes a test.</summary>
    public bool Any(Focus focus, Func<NodeSet, bool> test)
    {
        var (scope, step) = (focus.Scope, ((SidewaysStep)steps[0]).For(focus.Scope));
        var inner = InnerSteps(step, 0);
        var next = 1 + inner.Length;
        return step.OnlyFilters && next == steps.Length
            ? step.Slices(scope, focus.Place, inner).Any(test)
            : step.SelectGradually(scope, focus.Place, inner).Any(nodes => test(Walk(scope, nodes, next)));
    }

    private Step[] InnerSteps(SidewaysStep step, int index) => step.OnlyFilters ? _inner[index] : [];

    private NodeSet Walk(XPathScope scope, NodeSet nodes, int first)
    {
        for (var index = first; index < steps.Length && nodes.Count > 0; index++)
        {
            if (
                nodes.Count == 1
                && steps[index] is SidewaysStep sideways
                && InnerSteps(sideways, index) is [_, ..] inner
            )
            {
                (nodes, index) = (sideways.Select(scope, nodes.Places[0], inner), index + inner.Length);
                continue;
            }

            nodes = steps[index].Select(scope, nodes);
            if (steps[index].LeadsOut && index + 1 < steps.Length && nodes.Count <= MaxSharedStarts)
                return WalkShared(scope, nodes, index + 1);
        }

        return nodes;
    }

    // In ancestor::table//th[1], every row comes to the same table, so the rest of the way is walked once.
    private NodeSet WalkShared(XPathScope scope, NodeSet nodes, int first)
    {
        if (nodes.Count == 1)
            return WalkShared(scope, nodes.Places[0], first);

        var found = new List<Place>();
        foreach (var place in nodes.Places)
            found.AddRange(WalkShared(scope, place, first).Places);

        return NodeSet.Of(found);
    }

    private NodeSet WalkShared(XPathScope scope, Place place, int first)
    {
        var cache = scope.CacheFor(Needs);
        if (place.IsNode && cache.Find<NodeSet>(_keys[first], place.Node) is { } known)
            return known;

        var nodes = Walk(scope, NodeSet.Of(place), first);
        return place.IsNode ? cache.Add(_keys[first], place.Node, nodes, nodes.Size) : nodes;
    }
}
