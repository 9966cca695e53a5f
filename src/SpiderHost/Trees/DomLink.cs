using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>Gives the DOM's node for each number of a <see cref="PageTree"/>, as the DOM was at one moment.</summary>
internal sealed class DomLink
{
    private readonly List<INode> _nodes = [];
    private readonly long _version;
    private readonly int? _expectedCount;

    /// <param name="page">The DOM.</param>
    /// <param name="root">The document, or the top of a part that has been taken out of it.</param>
    /// <param name="expectedCount">How many nodes the tree has, if it was made without the DOM.</param>
    public DomLink(PageDom page, INode root, int? expectedCount = null)
    {
        (Page, _version, _expectedCount) = (page, page.Version, expectedCount);
        if (root != page.Document)
            _nodes.Add(page.Document);

        Add(root);
    }

    public PageDom Page { get; }

    public IReadOnlyList<INode> Nodes => _nodes;

    public bool IsStale => _version != Page.Version;

    /// <summary>The prefixes that an XML page declares, each with its first meaning.</summary>
    public IReadOnlyDictionary<string, string> Namespaces =>
        field ??= _nodes
            .OfType<IElement>()
            .SelectMany(element => element.Attributes.Where(attribute => attribute.Prefix == "xmlns"))
            .DistinctBy(attribute => attribute.LocalName)
            .ToDictionary(attribute => attribute.LocalName, attribute => attribute.Value);

    public INode Node(int node) =>
        (_expectedCount ?? _nodes.Count) == _nodes.Count
            ? _nodes[node]
            : throw new InvalidOperationException("The page's tree and its DOM differ, which is a bug in SpiderHost.");

    public IElement? Element(int node) => Node(node) as IElement;

    // The parsers cap the depth, so this recursion is bounded.
    private void Add(INode node)
    {
        _nodes.Add(node);
        var children = node.ChildNodes;
        for (int index = 0, count = children.Length; index < count; index++)
        {
            if (children[index] is { NodeType: not NodeType.DocumentType } child)
                Add(child);
        }
    }
}
