namespace SpiderHost.Selectors;

/// <summary>A condition in square brackets.</summary>
internal sealed class Predicate(Expression condition)
{
    // For [2], [last()] or [position() < 4], which pick by position with no look at the nodes.
    private readonly (string Operator, Expression Bound)? _range = RangeIn(condition);

    /// <summary>What it needs from outside the brackets.</summary>
    public Needs Needs => condition.Needs & Needs.Variables;

    public bool IsPositional =>
        condition.Type is XPathType.Number or XPathType.Any || (condition.Needs & (Needs.Position | Needs.Size)) != 0;

    public bool NeedsSize => (condition.Needs & Needs.Size) != 0;

    /// <summary>No node beyond this position passes.</summary>
    public double MaxPosition { get; } =
        condition is ConstantExpression { Value: double position } ? position : MaxPositionFor(condition);

    public static Needs NeedsOf(Predicate[] predicates) =>
        Array.Exists(predicates, each => each.Needs != Needs.Nothing) ? Needs.Variables : Needs.Nothing;

    /// <summary>For a predicate that is not positional.</summary>
    /// <param name="scope">The run.</param>
    /// <param name="place">The node.</param>
    /// <param name="isShared">Other lines will come to the same node, so the answer is worth keeping.</param>
    public bool Passes(XPathScope scope, Place place, bool isShared)
    {
        if (!isShared || !place.IsNode)
            return condition.IsTrue(new Focus(scope, place));

        var cache = scope.CacheFor(Needs);
        var answer = cache.Find<object>(this, place.Node)
            ?? cache.Add(this, place.Node, Expression.Box(condition.IsTrue(new Focus(scope, place))), 0);
        return (bool)answer;
    }

    /// <summary>The nodes that pass. On a reverse axis, positions count from the last.</summary>
    public NodeSet Filter(XPathScope scope, NodeSet nodes, bool isReverse, bool isShared)
    {
        if (nodes.Count == 0)
            return nodes;

        if (_range is var (op, bound) && bound.Evaluate(new Focus(scope, default, 1, nodes.Count)) is double number)
            return InRange(nodes, op, number, isReverse);

        List<Place>? kept = null;
        var tested = (int)Math.Min(nodes.Count, MaxPosition);
        var (from, to) = isReverse ? (nodes.Count - tested, nodes.Count) : (0, tested);
        for (var index = from; index < to; index++)
        {
            var focus = new Focus(scope, nodes.Places[index], isReverse ? nodes.Count - index : index + 1, nodes.Count);
            if (IsPositional ? PassesAt(focus) : Passes(scope, focus.Place, isShared))
                (kept ??= []).Add(focus.Place);
        }

        return NodeSet.Of(kept);
    }

    private static double MaxPositionFor(Expression test) =>
        test switch
        {
            Logical { IsAnd: true } both => Math.Min(MaxPositionFor(both.Left), MaxPositionFor(both.Right)),
            Logical either => Math.Max(MaxPositionFor(either.Left), MaxPositionFor(either.Right)),
            Comparison { Operator: "=" or "<" or "<=", Right: ConstantExpression { Value: double bound } } limit
                when limit.Left == Computed.Position => bound,
            _ => double.MaxValue,
        };

    private static (string, Expression)? RangeIn(Expression condition)
    {
        var (op, bound) =
            condition is Comparison { Operator: not "!=" } test && test.Left == Computed.Position
                ? (test.Operator, test.Right)
                : ("=", condition);
        var isRange =
            bound.Type is XPathType.Number or XPathType.Any && (bound.Needs & (Needs.Place | Needs.Position)) == 0;
        return isRange ? (op, bound) : null;
    }

    private static NodeSet InRange(NodeSet nodes, string op, double bound, bool isReverse)
    {
        var (first, last) = op switch
        {
            "=" => (Math.Ceiling(bound), Math.Floor(bound)),
            "<" => (1, Math.Ceiling(bound) - 1),
            "<=" => (1, Math.Floor(bound)),
            ">" => (Math.Floor(bound) + 1, nodes.Count),
            _ => (Math.Ceiling(bound), (double)nodes.Count),
        };
        (first, last) = (Math.Max(first, 1), Math.Min(last, nodes.Count));
        if (double.IsNaN(bound) || first > last)
            return NodeSet.Empty;

        var (from, to) = ((int)first - 1, (int)last);
        return isReverse ? nodes.Slice(nodes.Count - to, nodes.Count - from) : nodes.Slice(from, to);
    }

    private bool PassesAt(in Focus focus)
    {
        var value = condition.Evaluate(focus);
        return value is double position ? position == focus.Position : Expression.ToBoolean(value);
    }
}
