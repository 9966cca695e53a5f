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
            "or" or "and" => new Logical(op == "and", left, right),
            "+" => Arithmetic((a, b) => a + b),
            "-" => Arithmetic((a, b) => a - b),
            "*" => Arithmetic((a, b) => a * b),
            "div" => Arithmetic((a, b) => a / b),
            "mod" => Arithmetic((a, b) => a % b),
            "|" when AsOneStep(left, right) is { } path => path,
            "|" => new Computed(XPathType.Nodes, needs, focus => Union(left.Nodes(focus), right.Nodes(focus))),
            // Later code looks for position() on the left alone, and for a sideways path on the right.
            _ when right == Computed.Position || left is LocationPath { StartsSideways: true } => new Comparison(
                Mirrored(op),
                right,
                left
            ),
            _ => new Comparison(op, left, right),
        };
    }

    private static string Mirrored(string op) => op.Contains('<') ? op.Replace('<', '>') : op.Replace('>', '<');

    // preceding::h2 | preceding::h3 is preceding::node()[self::h2 | self::h3], which needs no merging for each line.
    private static LocationPath? AsOneStep(Expression left, Expression right)
    {
        if (
            left is not LocationPath { OnlyStep: SidewaysStep { OnlyFilters: true } first }
            || right is not LocationPath { OnlyStep: SidewaysStep { OnlyFilters: true } second }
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

internal sealed class Logical(bool isAnd, Expression left, Expression right)
    : Expression(XPathType.Boolean, left.Needs | right.Needs)
{
    public bool IsAnd => isAnd;

    public Expression Left => left;

    public Expression Right => right;

    public override object Evaluate(in Focus focus) =>
        Box(isAnd ? left.IsTrue(focus) && right.IsTrue(focus) : left.IsTrue(focus) || right.IsTrue(focus));
}
