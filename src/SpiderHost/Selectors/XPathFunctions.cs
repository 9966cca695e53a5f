using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.XPath;
using System.Xml.Xsl;
using SpiderHost.Text;

namespace SpiderHost.Selectors;

/// <summary>The functions beyond XPath 1.0 that Scrapy's users know.</summary>
internal static class XPathFunctions
{
    private static readonly Dictionary<string, Function> Functions = new()
    {
        ["has-class"] = new(1, int.MaxValue, XPathResultType.Boolean, (node, names) =>
            names.All(node.GetAttribute("class", "").Split([' ', '\t', '\n', '\r', '\f']).Contains)
        ),
        ["re:test"] = new(2, 3, XPathResultType.Boolean, (_, arguments) =>
            Pattern(arguments[1], arguments.ElementAtOrDefault(2)).IsMatch(arguments[0])
        ),
        ["re:replace"] = new(4, 4, XPathResultType.String, (_, arguments) =>
            Pattern(arguments[1], arguments[2]).Replace(arguments[0], arguments[3], arguments[2].Contains('g') ? -1 : 1)
        ),
    };

    public static IXsltContextFunction Find(string name, int argumentCount)
    {
        if (!Functions.TryGetValue(name, out var function))
            throw new XPathException(
                $"{name}() is not a function of XPath 1.0, nor one of {string.Join(", ", Functions.Keys)}."
            );
        return argumentCount >= function.Minargs && argumentCount <= function.Maxargs
            ? function
            : throw new XPathException($"{name}() does not take {argumentCount} arguments.");
    }

    public static string ToText(object value) =>
        value switch
        {
            XPathNodeIterator nodes => nodes.MoveNext() ? nodes.Current!.Value : "",
            bool truth => XmlConvert.ToString(truth),
            double number => number == 0
                ? "0"
                : number.ToString("0.############################", CultureInfo.InvariantCulture),
            _ => (string)value,
        };

    private static Regex Pattern(string pattern, string? flags) =>
        Patterns.Get(pattern, flags?.Contains('i') == true ? RegexOptions.IgnoreCase : RegexOptions.None);

    private sealed record Function(
        int Minargs,
        int Maxargs,
        XPathResultType ReturnType,
        Func<XPathNavigator, string[], object> Body
    ) : IXsltContextFunction
    {
        public XPathResultType[] ArgTypes => [];

        public object Invoke(XsltContext xsltContext, object[] args, XPathNavigator docContext) =>
            Body(docContext, Array.ConvertAll(args, ToText));
    }
}
