using System.Globalization;

namespace SpiderHost.Selectors;

internal enum XPathType
{
    Nodes,
    Boolean,
    Number,
    String,

    /// <summary>That of a variable, which is known only when the query runs.</summary>
    Any,
}

/// <summary>What an expression's value depends on, besides the page.</summary>
[Flags]
internal enum Needs
{
    Nothing = 0,
    Place = 1,
    Position = 2,
    Size = 4,
    Variables = 8,
}

/// <summary>A part of an XPath query. Its value is a <see cref="NodeSet"/>, a bool, a double or a string.</summary>
internal abstract class Expression(XPathType type, Needs needs)
{
    private const NumberStyles NumberStyle = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
    private static readonly object True = true;
    private static readonly object False = false;

    public XPathType Type => type;

    public Needs Needs => needs;

    public static object Box(bool truth) => truth ? True : False;

    public static bool ToBoolean(object value) =>
        value switch
        {
            bool truth => truth,
            NodeSet nodes => nodes.Count > 0,
            double number => number != 0 && !double.IsNaN(number),
            _ => ((string)value).Length > 0,
        };

    public static double ToNumber(object value, XPathScope scope)
    {
        if (value is double or bool)
            return Convert.ToDouble(value, CultureInfo.InvariantCulture);

        var text = ToText(value, scope).AsSpan().Trim(" \t\r\n");
        return double.TryParse(text, NumberStyle, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
    }

    public static string ToText(object value, XPathScope scope) =>
        value switch
        {
            string text => text,
            NodeSet nodes => nodes.Count > 0 ? scope.StringValue(nodes.Places[0]) : "",
            bool truth => truth ? "true" : "false",
            0.0 => "0",
            _ => ((double)value).ToString("R", CultureInfo.InvariantCulture),
        };

    public abstract object Evaluate(in Focus focus);

    public virtual bool IsTrue(in Focus focus) => ToBoolean(Evaluate(focus));

    public double Number(in Focus focus) => ToNumber(Evaluate(focus), focus.Scope);

    public string Text(in Focus focus) => ToText(Evaluate(focus), focus.Scope);

    public NodeSet Nodes(in Focus focus) => (NodeSet)Evaluate(focus);
}

internal sealed class ConstantExpression(object value)
    : Expression(value is string ? XPathType.String : XPathType.Number, Needs.Nothing)
{
    public object Value => value;

    public override object Evaluate(in Focus focus) => value;
}

/// <summary>An expression that a function works out.</summary>
internal sealed class Computed(XPathType type, Needs needs, Func<Focus, object> compute) : Expression(type, needs)
{
    public static readonly Computed Root = new(XPathType.Nodes, Needs.Nothing, _ => NodeSet.Of(new Place(0)));
    public static readonly Computed Self = new(XPathType.Nodes, Needs.Place, focus => NodeSet.Of(focus.Place));
    public static readonly Computed Position = new(XPathType.Number, Needs.Position, focus => (double)focus.Position);

    public override object Evaluate(in Focus focus) => compute(focus);
}

/// <summary>An expression such as //h1, which is the same wherever it is asked, and so is worked out once.</summary>
internal sealed class Invariant(Expression inner) : Expression(inner.Type, inner.Needs)
{
    public static Expression IfPossible(Expression expression) =>
        (expression.Needs & ~Needs.Variables) == 0 && expression is not (ConstantExpression or Invariant)
            ? new Invariant(expression)
            : expression;

    public override object Evaluate(in Focus focus)
    {
        var cache = focus.Scope.CacheFor(Needs);
        if (cache.Find<object>(this) is { } known)
            return known;

        var value = inner.Evaluate(focus);
        return value is NodeSet nodes
            ? cache.Add(this, 0, nodes.AsCached(), nodes.Size)
            : cache.Add(this, 0, value, ((value as string)?.Length ?? 0) / 2);
    }
}
