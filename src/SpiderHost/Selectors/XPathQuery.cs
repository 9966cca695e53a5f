using System.Text.RegularExpressions;
using System.Xml.XPath;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>An XPath 1.0 query, evaluated by System.Xml over the page's tree.</summary>
internal sealed partial class XPathQuery : Query
{
    private readonly XPathExpression _expression;
    private readonly bool _hasVariables;

    private XPathQuery(string text, XPathExpression expression)
        : base(text)
    {
        _expression = expression;
        var code = Literal().Replace(text, "''");
        _hasVariables = code.Contains('$');
        AsksForNamespaces = code.Contains("namespace-uri", StringComparison.Ordinal);
        Prefixes = [.. NamePrefix().Matches(code).Select(match => match.Value).Distinct()];
    }

    /// <summary>The namespace prefixes of the names in the query.</summary>
    public IReadOnlyList<string> Prefixes { get; }

    public bool AsksForNamespaces { get; }

    public static XPathQuery Compile(string text)
    {
        try
        {
            var query = new XPathQuery(text, XPathExpression.Compile(text));
            query._expression.SetContext(new XPathContext(null, null));
            return query;
        }
        catch (Exception error) when (error is XPathException or ArgumentException)
        {
            throw Bad(text, error);
        }
    }

    public override void Select(Selector scope, List<Selector> matches) => Select(scope, matches, null, null);

    public void Select(
        Selector scope,
        List<Selector> matches,
        Item? variables,
        IReadOnlyDictionary<string, string>? namespaces
    )
    {
        if (scope.AsMarkup(includeAttributes: true) is not { } root)
            return;
        try
        {
            var expression = _expression;
            var bound = Prefixes.Count == 0 ? null : Bind(root.Tree, namespaces);
            if (_hasVariables || bound is not null)
            {
                expression = expression.Clone();
                expression.SetContext(new XPathContext(variables ?? [], bound));
            }

            // So that //url/loc finds what it plainly means, a default namespace counts only if the query names it.
            var navigator = new TreeNavigator(root, uri => AsksForNamespaces || bound?.ContainsValue(uri) == true);
            switch (navigator.Evaluate(expression))
            {
                case XPathNodeIterator nodes:
                    while (nodes.MoveNext())
                        matches.Add(((TreeNavigator)nodes.Current!).ToSelector());
                    break;
                case var scalar:
                    matches.Add(new ValueSelector(root.Page, XPathFunctions.ToText(scalar)));
                    break;
            }
        }
        catch (XPathException error)
        {
            throw error.InnerException is QueryException or RegexMatchTimeoutException
                ? error.InnerException
                : Bad(Text, error);
        }
    }

    private Dictionary<string, string> Bind(PageTree tree, IReadOnlyDictionary<string, string>? namespaces) =>
        Prefixes.ToDictionary(
            prefix => prefix,
            prefix =>
                namespaces?.GetValueOrDefault(prefix)
                ?? (tree.IsXml ? tree.Dom.Namespaces.GetValueOrDefault(prefix) : null)
                ?? (prefix == "xml" ? XmlReservedNamespaces.Xml : $"undeclared:{prefix}")
        );

    private static QueryException Bad(string text, Exception error) =>
        new($"Bad XPath query \"{text}\": {error.Message}");

    [GeneratedRegex("""'[^']*'|"[^"]*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Literal();

    // A prefix before a name, but not before an axis's "::" or a function such as re:test().
    [GeneratedRegex(@"(?<![\w.-])[\w.-]+(?=:(?:\*|(?>[\w.-]+)(?!\s*\()))")]
    private static partial Regex NamePrefix();
}

internal static class XmlReservedNamespaces
{
    public const string Xml = "http://www.w3.org/XML/1998/namespace";
    public const string Xmlns = "http://www.w3.org/2000/xmlns/";
}
