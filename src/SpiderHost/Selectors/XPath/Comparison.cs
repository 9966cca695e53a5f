namespace SpiderHost.Selectors;

/// <summary>=, !=, &lt;, &lt;=, &gt; or &gt;=. For a set of nodes, it holds if it holds for any of them.</summary>
internal sealed class Comparison(string op, Expression left, Expression right)
    : Expression(XPathType.Boolean, left.Needs | right.Needs)
{
    public string Operator => op;

    public Expression Left => left;

    public Expression Right => right;

    public override object Evaluate(in Focus focus) =>
        Box(
            right is LocationPath { StartsSideways: true } path
                ? HoldsAlong(left.Evaluate(focus), path, focus)
                : Holds(left.Evaluate(focus), right.Evaluate(focus), focus.Scope)
        );

    private bool HoldsAlong(object first, LocationPath path, Focus focus) =>
        first is bool
            ? Holds(first, Box(path.IsTrue(focus)), focus.Scope)
            : path.Any(focus, nodes => Holds(first, nodes, focus.Scope));

    private bool Holds(object first, object second, XPathScope scope)
    {
        // The smaller set is walked, and the larger one searched.
        if (op == "=" && first is NodeSet larger && second is NodeSet smaller && larger.Count > smaller.Count)
            (first, second) = (second, first);

        if (first is NodeSet firstNodes)
            return second is bool
                ? Holds(Box(firstNodes.Count > 0), second, scope)
                : HoldsForAny(firstNodes, second, scope, isFirst: true);

        if (second is NodeSet secondNodes)
            return first is bool
                ? Holds(first, Box(secondNodes.Count > 0), scope)
                : HoldsForAny(secondNodes, first, scope, isFirst: false);

        if (op is "=" or "!=")
            return AreEqual(first, second, scope) == (op == "=");

        var (a, b) = (ToNumber(first, scope), ToNumber(second, scope));
        return op switch
        {
            "<" => a < b,
            "<=" => a <= b,
            ">" => a > b,
            _ => a >= b,
        };
    }

    private bool HoldsForAny(NodeSet nodes, object other, XPathScope scope, bool isFirst)
    {
        if (op == "=" && other is string wanted && nodes.IsSearchable)
            return nodes.HasText(wanted, scope);

        foreach (var place in nodes.Places)
        {
            var text = scope.StringValue(place);
            if (isFirst ? Holds(text, other, scope) : Holds(other, text, scope))
                return true;
        }

        return false;
    }

    private static bool AreEqual(object first, object second, XPathScope scope)
    {
        if (first is bool || second is bool)
            return ToBoolean(first) == ToBoolean(second);

        return first is string a && second is string b ? a == b : ToNumber(first, scope) == ToNumber(second, scope);
    }
}
