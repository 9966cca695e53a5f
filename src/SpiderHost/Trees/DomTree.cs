using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>A page held in AngleSharp's DOM.</summary>
internal sealed class DomTree : PageTree
{
    private const int UsualNodes = 512;

    private readonly List<INode> _nodes = new(UsualNodes);

    public DomTree(IDocument document, bool isXml)
        : base(UsualNodes)
    {
        (Document, IsXml) = (document, isXml);
        _nodes.Add(document);
        AddChildren(0);
        Finish();
    }

    public IDocument Document { get; }

    public override bool IsXml { get; }

    public override DomTree Dom => this;

    /// <summary>The prefixes that an XML page declares, each with its first meaning.</summary>
    public IReadOnlyDictionary<string, string> Namespaces =>
        field ??= _nodes
            .OfType<IElement>()
            .SelectMany(element => element.Attributes.Where(attribute => attribute.Prefix == "xmlns"))
            .DistinctBy(attribute => attribute.LocalName)
            .ToDictionary(attribute => attribute.LocalName, attribute => attribute.Value);

    public INode Node(int node) => _nodes[node];

    public IElement? Element(int node) => Name(node) is null ? null : (IElement)_nodes[node];

    public override ReadOnlySpan<char> Content(int node) => _nodes[node].TextContent;

    public override int AttributeCount(int node) => AttributesOf(node)?.Length ?? 0;

    public override ReadOnlySpan<char> AttributeName(int node, int attribute) => AttributesOf(node)![attribute]!.Name;

    public override ReadOnlySpan<char> AttributeValue(int node, int attribute) => AttributesOf(node)![attribute]!.Value;

    private INamedNodeMap? AttributesOf(int node) => Element(node)?.Attributes;

    // The parsers cap the depth, so this recursion is bounded.
    private void AddChildren(int parent)
    {
        var children = _nodes[parent].ChildNodes;
        for (int index = 0, length = children.Length; index < length; index++)
        {
            if (children[index] is not { NodeType: not NodeType.DocumentType and var kind } child)
                continue;
            _nodes.Add(child);
            var node = Append(parent, kind, kind == NodeType.Element ? ((IElement)child).LocalName : null);
            if (kind == NodeType.Element)
                AddChildren(node);
        }
    }
}
