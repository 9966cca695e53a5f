namespace SpiderHost.Selectors;

/// <summary>Parses XPath 1.0. It throws <see cref="FormatException"/> for a query that is malformed.</summary>
internal sealed partial class XPathParser(string text)
{
    // Parsing and evaluating recurse, so a query's depth is limited. Brackets take more stack than operators.
    private const int MaxDepth = 1000;
    private const int DepthOfBrackets = 5;

    // From the loosest to the tightest.
    private static readonly string[][] BinaryOperators =
    [
        ["or"],
        ["and"],
        ["=", "!="],
        ["<=", "<", ">=", ">"],
        ["+", "-"],
        ["*", "div", "mod"],
    ];

    private readonly XPathReader _reader = new(text);
    private int _depth;

    /// <summary>The namespace prefixes of the names in the query.</summary>
    public List<string> Prefixes { get; } = [];

    public bool AsksForNamespaces { get; private set; }

    public Expression Parse()
    {
        var expression = ReadExpression();
        return _reader.IsAtEnd ? expression : throw _reader.Expected("an operator");
    }

    private static Expression OfNodes(Expression expression, string use) =>
        expression.Type == XPathType.Nodes ? expression : throw new FormatException($"{use} needs nodes, not a value.");

    private Expression ReadExpression()
    {
        var outer = _depth;
        Deepen(DepthOfBrackets);
        var expression = ReadBinary(0);
        _depth = outer;
        return expression;
    }

    private void Deepen(int levels = 1)
    {
        if ((_depth += levels) > MaxDepth)
            throw new FormatException("it is too complex.");
    }

    private Expression ReadBinary(int level)
    {
        if (level == BinaryOperators.Length)
            return ReadUnary();

        var outer = _depth;
        var left = ReadBinary(level + 1);
        while (Array.Find(BinaryOperators[level], _reader.Take) is { } op)
        {
            Deepen();
            left = Invariant.IfPossible(Operators.Combine(op, left, ReadBinary(level + 1)));
        }

        _depth = outer;
        return left;
    }

    private Expression ReadUnary()
    {
        if (_reader.Take("-"))
        {
            Deepen();
            return Operators.Combine("*", ReadUnary(), new ConstantExpression(-1.0));
        }

        var left = ReadPath();
        while (_reader.Take("|"))
        {
            Deepen();
            left = Operators.Combine("|", OfNodes(left, "'|'"), OfNodes(ReadPath(), "'|'"));
        }

        return Invariant.IfPossible(left);
    }

    /// <summary>A literal, a variable, a call or an expression in brackets; null if a path comes next.</summary>
    private Expression? ReadPrimary()
    {
        if (((object?)_reader.TakeString() ?? _reader.TakeNumber()) is { } value)
            return new ConstantExpression(value);

        if (_reader.Take("$"))
        {
            var variable = _reader.TakeName();
            return new Computed(XPathType.Any, Needs.Variables, focus => focus.Scope.Variable(variable));
        }

        if (_reader.Take("("))
        {
            var inner = ReadExpression();
            _reader.Expect(")");
            return inner;
        }

        var name = _reader.PeekName(out var after);
        return name.Length > 0 && after is ['(', ..] && NodeTypeOf(name) is null ? ReadCall() : null;
    }

    private Expression ReadCall()
    {
        var name = _reader.TakeName();
        var arguments = new List<Expression>();
        _reader.Expect("(");
        while (!_reader.Take(")"))
        {
            if (arguments.Count > 0 && !_reader.Take(","))
                throw _reader.Expected("')'");

            arguments.Add(ReadExpression());
        }

        AsksForNamespaces |= name == "namespace-uri";
        if (name is "count" or "sum" or "name" or "local-name" or "namespace-uri")
            arguments.ForEach(argument => OfNodes(argument, $"{name}()"));

        return XPathFunctions.Call(name, [.. arguments]);
    }
}
