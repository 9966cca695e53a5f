using System.Xml;
using System.Xml.XPath;
using AngleSharp.Dom;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// Shows a <see cref="PageTree"/> to System.Xml, for XSLT, and knows the names and namespaces of XML's nodes. HTML has
/// no namespaces here, so that //svg/path works.
/// </summary>
/// <param name="tree">The page.</param>
/// <param name="start">Where it starts.</param>
/// <param name="showsDefaultNamespace">Whether a namespace counts for elements that have it with no prefix.</param>
/// <param name="atoms">For XSLT, which compares names by reference and so needs each from one table.</param>
internal sealed class TreeNavigator(
    PageTree tree,
    Place start,
    Func<string, bool> showsDefaultNamespace,
    NameTable? atoms = null
) : XPathNavigator
{
    private readonly PageTree _tree = tree;
    private int _node = start.Node;
    private int _attribute = start.IsNamespace ? PageTree.None : start.Slot;
    private NameTable? _names = atoms;
    private readonly bool _atomizes = atoms is not null;

    // On the namespace axis: the declarations in scope, and the place among them.
    private IAttr[]? _declarations = start.IsNamespace
        ? Declarations(tree.Dom.Element(start.Node)!, XPathNamespaceScope.All)
        : null;
    private int _declaration = start.IsNamespace ? start.Slot - Place.FirstNamespace : 0;

    public override XmlNameTable NameTable => _names ??= new NameTable();

    public override string BaseURI => "";

    public override bool IsEmptyElement => false;

    public override XPathNodeType NodeType
    {
        get
        {
            if (_declarations is not null)
                return XPathNodeType.Namespace;
            if (_attribute != PageTree.None)
                return XPathNodeType.Attribute;
            if (_tree.Name(_node) is not null)
                return XPathNodeType.Element;
            if (_tree.IsText(_node))
                return XPathNodeType.Text;
            if (_node == 0)
                return XPathNodeType.Root;
            return _tree.Kind(_node) == AngleSharp.Dom.NodeType.ProcessingInstruction
                ? XPathNodeType.ProcessingInstruction
                : XPathNodeType.Comment;
        }
    }

    public override string LocalName => Atom(FindLocalName());

    public override string Prefix
    {
        get
        {
            if (_declarations is not null)
                return "";
            return (IsOnNode ? XmlElement?.Prefix : XmlAttribute?.Prefix) ?? "";
        }
    }

    public override string Name => Prefix is { Length: > 0 } prefix ? $"{prefix}:{LocalName}" : LocalName;

    public override string NamespaceURI => Atom(FindNamespace());

    public override string Value =>
        _declarations?[_declaration].Value
        ?? (IsOnNode ? _tree.StringValue(_node) : _tree.AttributeValue(_node, _attribute));

    private IElement? XmlElement => _tree.IsXml ? _tree.Dom.Element(_node) : null;

    private IAttr? XmlAttribute => _attribute == PageTree.None ? null : XmlElement?.Attributes[_attribute];

    private bool IsOnNode => _attribute == PageTree.None && _declarations is null;

    public Place Place => new(_node, _declarations is null ? _attribute : Place.FirstNamespace + _declaration);

    /// <summary>True for an attribute such as xmlns:dc, which XPath takes for a namespace instead.</summary>
    public static bool IsDeclaration(PageTree tree, int node, int attribute) =>
        tree.IsXml && tree.Dom.Element(node)!.Attributes[attribute]!.NamespaceUri == XmlReservedNamespaces.Xmlns;

    public override XPathNavigator Clone() => (XPathNavigator)MemberwiseClone();

    public override bool IsSamePosition(XPathNavigator other) => other is TreeNavigator that && Place == that.Place;

    public override XmlNodeOrder ComparePosition(XPathNavigator? nav) =>
        nav is TreeNavigator that
            ? Place.CompareTo(that.Place) switch
            {
                < 0 => XmlNodeOrder.Before,
                0 => XmlNodeOrder.Same,
                _ => XmlNodeOrder.After,
            }
            : XmlNodeOrder.Unknown;

    public override bool MoveTo(XPathNavigator other)
    {
        if (other is not TreeNavigator that)
            return false;
        (_node, _attribute, _declarations, _declaration) = (
            that._node,
            that._attribute,
            that._declarations,
            that._declaration
        );
        return true;
    }

    public override void MoveToRoot() => MoveToNode(0);

    public override bool MoveToId(string id) => MoveToNode(_tree.FindById(id));

    public override bool MoveToParent() => MoveToNode(IsOnNode ? _tree.Parent(_node) : _node);

    public override bool MoveToFirstChild() => IsOnNode && MoveToNode(_tree.FirstChild(_node));

    public override bool MoveToNext() => IsOnNode && MoveToNode(_tree.NextSibling(_node));

    public override bool MoveToPrevious() => IsOnNode && MoveToNode(_tree.PreviousSibling(_node));

    public override bool MoveToFirstAttribute() => IsOnNode && MoveToAttributeFrom(0);

    public override bool MoveToNextAttribute() => _attribute != PageTree.None && MoveToAttributeFrom(_attribute + 1);

    public override bool MoveToAttribute(string localName, string namespaceURI)
    {
        var before = _attribute;
        for (var found = MoveToFirstAttribute(); found; found = MoveToNextAttribute())
        {
            if (LocalName == localName && NamespaceURI == namespaceURI)
                return true;
        }
        _attribute = before;
        return false;
    }

    public override XPathNodeIterator SelectDescendants(string name, string namespaceURI, bool matchSelf) =>
        IsOnNode && name.Length > 0
            ? new NamedDescendants(
                (TreeNavigator)Clone(),
                name,
                namespaceURI,
                matchSelf ? _node : _node + 1,
                _tree.End(_node)
            )
            : base.SelectDescendants(name, namespaceURI, matchSelf);

    public override bool MoveToFirstNamespace(XPathNamespaceScope namespaceScope)
    {
        if (!IsOnNode || XmlElement is not { } element)
            return false;
        var declarations = Declarations(element, namespaceScope);
        (_declarations, _declaration) = (declarations.Length > 0 ? declarations : null, 0);
        return _declarations is not null;
    }

    public override bool MoveToNextNamespace(XPathNamespaceScope namespaceScope)
    {
        if (_declarations is null || _declaration + 1 == _declarations.Length)
            return false;
        _declaration++;
        return true;
    }

    private static IAttr[] Declarations(IElement element, XPathNamespaceScope scope)
    {
        var declared = element
            .GetInclusiveAncestors()
            .OfType<IElement>()
            .Take(scope == XPathNamespaceScope.Local ? 1 : int.MaxValue)
            .SelectMany(each =>
                each.Attributes.Where(attribute => attribute.NamespaceUri == XmlReservedNamespaces.Xmlns)
            )
            .DistinctBy(declaration => declaration.Name);
        return scope == XPathNamespaceScope.All
            ? [.. declared, new Attr("xmlns", "xml", XmlReservedNamespaces.Xml, null)]
            : [.. declared];
    }

    private string FindLocalName()
    {
        if (_declarations is not null)
            return _declarations[_declaration] is { Prefix: not null } named ? named.LocalName : "";
        if (_attribute != PageTree.None)
            return XmlAttribute?.LocalName ?? _tree.AttributeName(_node, _attribute);
        if (_tree.Name(_node) is { } name)
            return name;
        return NodeType == XPathNodeType.ProcessingInstruction ? _tree.Dom.Node(_node).NodeName : "";
    }

    private string FindNamespace()
    {
        if (!_tree.IsXml || _declarations is not null)
            return "";
        if (XmlAttribute is { } attribute)
            return attribute.NamespaceUri ?? "";
        if (XmlElement is not { GivenNamespaceUri: { } uri } element)
            return "";
        return element.Prefix is not null || showsDefaultNamespace(uri) ? uri : "";
    }

    private string Atom(string name) => _atomizes ? _names!.Add(name) : name;

    private bool MoveToNode(int node)
    {
        if (node == PageTree.None)
            return false;
        (_node, _attribute, _declarations) = (node, PageTree.None, null);
        return true;
    }

    private bool MoveToAttributeFrom(int index)
    {
        for (; index < _tree.AttributeCount(_node); index++)
        {
            if (!IsDeclaration(_tree, _node, index))
            {
                _attribute = index;
                return true;
            }
        }
        return false;
    }

    // Most queries start with //name, which is a scan of the numbered nodes.
    private sealed class NamedDescendants(TreeNavigator current, string name, string namespaceUri, int next, int end)
        : XPathNodeIterator
    {
        private int _position;

        public override XPathNavigator Current => current;

        public override int CurrentPosition => _position;

        public override XPathNodeIterator Clone() =>
            new NamedDescendants((TreeNavigator)current.Clone(), name, namespaceUri, next, end)
            {
                _position = _position,
            };

        public override bool MoveNext()
        {
            while (next < end)
            {
                var node = next++;
                if (
                    current._tree.Name(node) == name
                    && current.MoveToNode(node)
                    && current.NamespaceURI == namespaceUri
                )
                {
                    _position++;
                    return true;
                }
            }
            return false;
        }
    }
}
