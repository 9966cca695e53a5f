using System.Globalization;
using System.Xml.XPath;
using System.Xml.Xsl;

namespace SpiderHost.Selectors;

/// <summary>
/// Gives a query its variables, namespaces and extra functions. With no variables it serves to check the query.
/// </summary>
internal sealed class XPathContext(Item? variables, Dictionary<string, string>? namespaces) : XsltContext
{
    public override bool Whitespace => false;

    public override int CompareDocument(string baseUri, string nextbaseUri) => 0;

    public override bool PreserveWhitespace(XPathNavigator node) => true;

    public override string LookupNamespace(string prefix) => namespaces?.GetValueOrDefault(prefix) ?? prefix;

    public override IXsltContextFunction ResolveFunction(string prefix, string name, XPathResultType[] ArgTypes) =>
        XPathFunctions.Find(prefix.Length == 0 ? name : $"{prefix}:{name}", ArgTypes.Length);

    public override IXsltContextVariable ResolveVariable(string prefix, string name) =>
        variables is null || variables.ContainsKey(name)
            ? new Variable(variables?[name])
            : throw new XPathException($"${name} has no value. Pass one: XPath(query, new {{ {name} = ... }}).");

    private sealed class Variable(object? value) : IXsltContextVariable
    {
        public bool IsLocal => false;

        public bool IsParam => false;

        public XPathResultType VariableType => XPathResultType.Any;

        public object Evaluate(XsltContext xsltContext) =>
            value switch
            {
                bool or double or string => value,
                decimal number => (double)number,
                _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
            };
    }
}
