using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>AngleSharp's DOM of a page, which is copied to a tree, and copied again when a script changes it.</summary>
internal sealed class PageDom(IDocument document, bool isXml)
{
    private readonly Dictionary<INode, (PageTree Tree, int Node)> _places = new(ReferenceEqualityComparer.Instance);
    private long _placesVersion;

    public IDocument Document => document;

    public long Version => ((Document)document).MutationVersion;

    public bool IsShared { get; private set; }

    /// <summary>The DOM, for a script.</summary>
    public IDocument Share()
    {
        IsShared = true;
        return document;
    }

    public PageTree ToTree() => ToTree(document);

    /// <summary>Where a node of the DOM is now. A part that has been taken out gets a tree of its own.</summary>
    public (PageTree Tree, int Node) Locate(INode node)
    {
        lock (_places)
        {
            if (_placesVersion != Version)
                _places.Clear();

            _placesVersion = Version;
            if (_places.TryGetValue(node, out var known))
                return known;

            var root = node;
            while (root.Parent is { } parent)
                root = parent;

            var tree = ToTree(root);
            for (var number = root == document ? 0 : 1; number < tree.End(0); number++)
                _places[tree.Dom.Node(number)] = (tree, number);

            return _places[node];
        }
    }

    private PageTree ToTree(INode root)
    {
        var link = new DomLink(this, root);
        using var builder = new TreeBuilder(default, link.Nodes.Count);
        var kinds = new Dictionary<string, NodeKind>();
        var names = new Dictionary<string, AttributeName>();
        var parents = new Stack<int>([0]);
        for (var number = 1; number < link.Nodes.Count; number++)
        {
            var node = link.Nodes[number];
            while (parents.Count > 1 && link.Nodes[parents.Peek()] != node.Parent)
                parents.Pop();

            if (node is not IElement element)
            {
                builder.Add(parents.Peek(), KindOf(node), builder.Texts.Add(node.TextContent ?? ""));
                continue;
            }

            parents.Push(builder.Add(parents.Peek(), KindOf(element, kinds), AddAttributes(element, builder, names)));
        }

        var tree = builder.Finish(isXml);
        tree.Dom = link;
        return tree;
    }

    private static NodeKind KindOf(INode node) =>
        node.NodeType switch
        {
            NodeType.Text => NodeKind.Text,
            NodeType.ProcessingInstruction => NodeKind.ProcessingInstruction,
            _ => NodeKind.Comment,
        };

    private static NodeKind KindOf(IElement element, Dictionary<string, NodeKind> kinds)
    {
        var name = element.LocalName;
        if (kinds.TryGetValue(name, out var kind) && kind.Flags == element.Flags && kind.Prefix == element.Prefix)
            return kind;

        return kinds[name] = new NodeKind(NodeType.Element, name, element.Flags) { Prefix = element.Prefix };
    }

    private static Slice AddAttributes(IElement element, TreeBuilder builder, Dictionary<string, AttributeName> names)
    {
        var (start, attributes) = (builder.AttributeCount, element.Attributes);
        for (var index = 0; index < attributes.Length; index++)
        {
            var attribute = attributes[index]!;
            var written =
                attribute.NamespaceUri == NamespaceNames.XLinkUri ? $"xlink:{attribute.LocalName}" : attribute.Name;
            if (!names.TryGetValue(written, out var name) || name.Name != attribute.Name)
                names[written] = name = new AttributeName(attribute.Name, written);

            builder.AddAttribute(builder.NewAttribute(name, builder.Texts.Add(attribute.Value)));
        }

        return new Slice(start, attributes.Length);
    }
}
