using System.Globalization;
using System.Runtime.CompilerServices;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>What one run of a query works with.</summary>
/// <param name="tree">The page.</param>
/// <param name="variables">The values of $name.</param>
/// <param name="query">The query.</param>
internal sealed class XPathScope(PageTree tree, Item? variables, XPathQuery query)
{
    private TreeCache? _ownCache;

    public PageTree Tree => tree;

    /// <summary>Where to keep a result. One that depends on this run's variables is kept for this run only.</summary>
    public TreeCache CacheFor(Needs needs) =>
        (needs & Needs.Variables) == 0 ? tree.Cache : _ownCache ??= new TreeCache(tree.End(0));

    public object Variable(string name)
    {
        if (variables is null || !variables.TryGetValue(name, out var given))
            throw query.Bad($"${name} has no value. Pass one: XPath(query, new {{ {name} = ... }}).");

        return given switch
        {
            (bool or double or string) and var value => value,
            decimal number => (double)number,
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };
    }

    public string NamespaceOf(string prefix) =>
        query.Namespaces?.GetValueOrDefault(prefix)
        ?? (tree.IsXml ? tree.Dom.Namespaces.GetValueOrDefault(prefix) : null)
        ?? (prefix == "xml" ? XmlReservedNamespaces.Xml : $"undeclared:{prefix}");

    public string StringValue(Place place)
    {
        if (place.IsNode)
            return tree.StringValue(place.Node);

        return place.IsNamespace ? ValueAt(place) : tree.AttributeValue(place.Node, place.Slot);
    }

    /// <summary>For what is seldom asked: namespaces, prefixes and languages.</summary>
    public TreeNavigator NavigatorAt(Place place) => new(tree, place, ShowsDefaultNamespace);

    // These are never inlined, so that a query which does not need them does not load the XML library.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public string LocalNameAt(Place place) => NavigatorAt(place).LocalName;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public string NamespaceAt(Place place) => NavigatorAt(place).NamespaceURI;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private string ValueAt(Place place) => NavigatorAt(place).Value;

    // So that //url/loc finds what it plainly means, a default namespace counts only if the query names it.
    private bool ShowsDefaultNamespace(string uri) =>
        query.AsksForNamespaces || query.Prefixes.Any(prefix => NamespaceOf(prefix) == uri);
}

/// <summary>Where an expression is worked out: the context node, with its position among how many.</summary>
internal readonly record struct Focus(XPathScope Scope, Place Place, int Position = 1, int Size = 1);
