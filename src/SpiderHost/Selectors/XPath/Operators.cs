namespace SpiderHost.Selectors;

/// <summary>XPath's operators, other than the comparisons.</summary>
internal static class Operators
{
    public static Expression Combine(string op, Expression left, Expression right)
    {
        var needs = left.Needs | right.Needs;
        Computed Arithmetic(Func<double, double, double> compute) =>
            new(XPathType.Number, needs, focus => compute(left.Number(focus), right.Number(focus)));

        return op switch
        {
            "or" => new Computed(XPathType.Boolean, needs, focus =>
                Expression.Box(left.IsTrue(focus) || right.IsTrue(focus))
            ),
            "and" => new Conjunction(left, right),
            "+" => Arithmetic((a, b) => a + b),
            "-" => Arithmetic((a, b) => a - b),
            "*" => Arithmetic((a, b) => a * b),
            "div" => Arithmetic((a, b) => a / b),
            "mod" => Arithmetic((a, b) => a % b),
            "|" when AsOneStep(left, right) is { } path => path,
            "|" => new Computed(XPathType.Nodes, needs, focus => Union(left.Nodes(focus), right.Nodes(focus))),
            _ => new Comparison(op, left, right),
        };
    }

    // preceding::h2 | preceding::h3 is preceding::node()[self::h2 | self::h3], which needs no merging for each line.
    private static LocationPath? AsOneStep(Expression left, Expression right)
    {
        if (
            left is not LocationPath { OnlyStep: SidewaysStep { FirstPositional: null } first }
            || right is not LocationPath { OnlyStep: SidewaysStep { FirstPositional: null } second }
            || first.Axis != second.Axis
        )
            return null;

        static LocationPath Path(Axis axis, NodeTest test, params Predicate[] predicates) =>
            new(Computed.Self, [Step.Create(axis, test, predicates)]);

        var either = Combine(
            "|",
            Path(Axis.Self, first.Test, first.Predicates),
            Path(Axis.Self, second.Test, second.Predicates)
        );
        return Path(first.Axis, NodeTest.AnyNode, new Predicate(either));
    }

    private static NodeSet Union(NodeSet left, NodeSet right)
    {
        if (left.Count == 0 || right.Count == 0)
            return left.Count == 0 ? right : left;

        return NodeSet.Of([.. left.Places, .. right.Places]);
    }
}

internal sealed class Conjunction(Expression left, Expression right)
    : Expression(XPathType.Boolean, left.Needs | right.Needs)
{
    public Expression Left => left;

    public Expression Right => right;

    public override object Evaluate(in Focus focus) => Box(left.IsTrue(focus) && right.IsTrue(focus));
}

/// <summary>=, !=, &lt;, &lt;=, &gt; or &gt;=. For a set of nodes, it holds if it holds for any of them.</summary>
internal sealed class Comparison(string op, Expression left, Expression right)
    : Expression(XPathType.Boolean, left.Needs | right.Needs)
{
    public string Operator => op;

    public Expression Left => left;

    public Expression Right => right;

    public override object Evaluate(in Focus focus) =>
        Box(Holds(left.Evaluate(focus), right.Evaluate(focus), focus.Scope));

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
