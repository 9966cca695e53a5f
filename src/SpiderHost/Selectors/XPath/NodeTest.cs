using AngleSharp.Dom;

namespace SpiderHost.Selectors;

/// <summary>The name or type that a step asks for. A null name is any name.</summary>
internal sealed record NodeTest(NodeTest.Wanted Kind, string? Prefix = null, string? Name = null)
{
    public static readonly NodeTest AnyNode = new(Wanted.Node);

    public enum Wanted
    {
        Node,
        Element,
        Attribute,
        Namespace,
        Text,
        Comment,
        ProcessingInstruction,
    }

    public bool Matches(XPathScope scope, Place place)
    {
        var (tree, node) = (scope.Tree, place.Node);
        return Kind switch
        {
            Wanted.Element => place.IsNode
                && tree.Name(node) is { } name
                && HasName(name)
                && IsInNamespace(scope, place),
            Wanted.Attribute when !tree.IsXml => Prefix is null && HasName(tree.AttributeName(node, place.Slot)),
            Wanted.Attribute or Wanted.Namespace => HasName(scope.LocalNameAt(place)) && IsInNamespace(scope, place),
            Wanted.Node => true,
            _ when !place.IsNode => false,
            Wanted.Text => tree.IsText(node),
            Wanted.Comment => tree.Kind(node) == NodeType.Comment,
            _ => tree.Kind(node) == NodeType.ProcessingInstruction && HasName(scope.LocalNameAt(place)),
        };
    }

    private bool HasName(string name) => Name is null || Name == name;

    // HTML has no namespaces here, so that //svg/path works.
    private bool IsInNamespace(XPathScope scope, Place place)
    {
        if (Prefix is null && (Name is null || !scope.Tree.IsXml))
            return true;

        return scope.NamespaceAt(place) == (Prefix is null ? "" : scope.NamespaceOf(Prefix));
    }
}
