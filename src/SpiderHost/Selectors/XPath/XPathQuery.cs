using System.Globalization;

namespace SpiderHost.Selectors;

/// <summary>An XPath 1.0 query.</summary>
internal sealed class XPathQuery : Query
{
    private readonly Expression _expression;

    private XPathQuery(string text)
        : base(text)
    {
        var parser = new XPathParser(text);
        try
        {
            _expression = parser.Parse();
        }
        catch (FormatException error)
        {
            throw Bad(error.Message);
        }

        (Prefixes, AsksForNamespaces) = (parser.Prefixes, parser.AsksForNamespaces);
    }

    /// <summary>The namespace prefixes of the names in the query.</summary>
    public IReadOnlyList<string> Prefixes { get; }

    public bool AsksForNamespaces { get; }

    /// <summary>Prefixes beyond those that the page declares.</summary>
    public IReadOnlyDictionary<string, string>? Namespaces { get; private init; }

    public static XPathQuery Compile(string text) => new(text);

    public static XPathQuery Compile(string text, IReadOnlyDictionary<string, string> namespaces) =>
        new(text) { Namespaces = namespaces };

    public override List<Selector> Select(Selector scope) => [.. SelectLazily(scope)];

    public override IReadOnlyList<Selector> SelectLazily(Selector scope) => Select(scope, variables: null);

    public IReadOnlyList<Selector> Select(Selector scope, Item? variables)
    {
        if (scope.AsMarkup(includeAttributes: true) is not { } root)
            return [];

        var run = new XPathScope(root.Tree, variables, this);
        var value = _expression.Evaluate(new Focus(run, new Place(root.Node, root.Attribute)));
        if (value is not NodeSet nodes)
            return [new ValueSelector(root.Page, ToText(value, run))];

        Selector At(Place place) =>
            place.IsNamespace
                ? new ValueSelector(root.Page, run.StringValue(place))
                : new NodeSelector(root.Page, run.Tree, place.Node, place.Slot);

        return new LazyMatches(nodes.Count, index => At(nodes.Places[index]));
    }

    public QueryException Bad(string reason) => new($"Bad XPath query \"{Text}\": {reason}");

    // A number is given with no exponent, and without the noise of its last binary digits.
    private static string ToText(object value, XPathScope run) =>
        value is double number and not 0
            ? number.ToString("0.############################", CultureInfo.InvariantCulture)
            : Expression.ToText(value, run);
}

internal static class XmlReservedNamespaces
{
    public const string Xml = "http://www.w3.org/XML/1998/namespace";
    public const string Xmlns = "http://www.w3.org/2000/xmlns/";
}
