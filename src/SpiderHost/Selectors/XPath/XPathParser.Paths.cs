namespace SpiderHost.Selectors;

// Paths, their steps and their predicates.
internal sealed partial class XPathParser
{
    private Expression ReadPath()
    {
        var outer = _depth;
        var steps = new List<Step>();
        var start = ReadPrimary();
        if (start is not null)
        {
            start = Filtered(start, ReadPredicates());
        }
        else if (_reader.IsAt("/"))
        {
            start = Computed.Root;
            if (!_reader.IsAt("//") && _reader.Take("/") && IsAtStep())
                steps.Add(ReadStep());
            else if (!_reader.IsAt("//"))
                return start;
        }
        else
        {
            start = Computed.Self;
            steps.Add(ReadStep());
        }

        if (_reader.IsAt("/"))
            OfNodes(start, "'/'");

        ReadFurtherSteps(steps);
        _depth = outer;
        steps.RemoveAll(step => step is { Axis: Axis.Self, Predicates: [] } && step.Test == NodeTest.AnyNode);
        return Invariant.IfPossible(steps.Count == 0 ? start : new LocationPath(start, [.. steps]));
    }

    private static Expression Filtered(Expression start, Predicate[] predicates)
    {
        if (predicates.Length == 0)
            return start;

        OfNodes(start, "'['");
        NodeSet Filter(Focus focus) =>
            predicates.Aggregate(start.Nodes(focus), (nodes, each) =>
                each.Filter(focus.Scope, nodes, isReverse: false, isShared: false)
            );

        return Invariant.IfPossible(new Computed(XPathType.Nodes, start.Needs | Predicate.NeedsOf(predicates), Filter));
    }

    private bool IsAtStep() =>
        _reader.IsAt(".") || _reader.IsAt("@") || _reader.IsAt("*") || _reader.PeekName(out _).Length > 0;

    private void ReadFurtherSteps(List<Step> steps)
    {
        while (_reader.IsAt("/"))
        {
            Deepen(DepthOfBrackets);
            var isDeep = _reader.Take("//") || !_reader.Take("/");
            var step = ReadStep();

            // //p is one scan for p. //p[1] is not, since its positions count among each parent's children.
            if (isDeep && step is { Axis: Axis.Child, OnlyFilters: true })
                step = Step.Create(Axis.Descendant, step.Test, step.Predicates);
            else if (isDeep)
                steps.Add(Step.Create(Axis.DescendantOrSelf, NodeTest.AnyNode, []));

            steps.Add(step);
        }
    }

    private Step ReadStep()
    {
        if (_reader.Take(".."))
            return Step.Create(Axis.Parent, NodeTest.AnyNode, []);

        if (_reader.Take("."))
            return Step.Create(Axis.Self, NodeTest.AnyNode, []);

        var axis = ReadAxis();
        return Step.Create(axis, ReadNodeTest(axis), ReadPredicates());
    }

    private Axis ReadAxis()
    {
        if (_reader.Take("@"))
            return Axis.Attribute;

        if (_reader.PeekName(out var after).Length == 0 || !after.StartsWith("::"))
            return Axis.Child;

        var name = _reader.TakeName();
        _reader.Expect("::");
        return name switch
        {
            "self" => Axis.Self,
            "child" => Axis.Child,
            "descendant" => Axis.Descendant,
            "descendant-or-self" => Axis.DescendantOrSelf,
            "attribute" => Axis.Attribute,
            "namespace" => Axis.Namespace,
            "parent" => Axis.Parent,
            "ancestor" => Axis.Ancestor,
            "ancestor-or-self" => Axis.AncestorOrSelf,
            "following-sibling" => Axis.FollowingSibling,
            "preceding-sibling" => Axis.PrecedingSibling,
            "following" => Axis.Following,
            "preceding" => Axis.Preceding,
            _ => throw new FormatException($"'{name}' is not an axis."),
        };
    }

    private NodeTest ReadNodeTest(Axis axis)
    {
        var kind = axis switch
        {
            Axis.Attribute => NodeTest.Wanted.Attribute,
            Axis.Namespace => NodeTest.Wanted.Namespace,
            _ => NodeTest.Wanted.Element,
        };
        if (_reader.Take("*"))
            return new NodeTest(kind);

        var name = _reader.TakeName();
        if (NodeTypeOf(name) is { } type && _reader.Take("("))
        {
            var target = type == NodeTest.Wanted.ProcessingInstruction ? _reader.TakeString() : null;
            _reader.Expect(")");
            return new NodeTest(type, Name: target);
        }

        if (name.Split(':') is not [var prefix, var local])
            return new NodeTest(kind, Name: name);

        Prefixes.Add(prefix);
        return new NodeTest(kind, prefix, local == "*" ? null : local);
    }

    private static NodeTest.Wanted? NodeTypeOf(string name) =>
        name switch
        {
            "node" => NodeTest.Wanted.Node,
            "text" => NodeTest.Wanted.Text,
            "comment" => NodeTest.Wanted.Comment,
            "processing-instruction" => NodeTest.Wanted.ProcessingInstruction,
            _ => null,
        };

    private Predicate[] ReadPredicates()
    {
        var predicates = new List<Predicate>();
        while (_reader.Take("["))
        {
            predicates.Add(new Predicate(ReadExpression()));
            _reader.Expect("]");
        }

        return [.. predicates];
    }
}
