using AngleSharp.Dom;

namespace SpiderHost.Selectors;

/// <summary>
/// A parsed page with its nodes numbered in document order, 0 being the document. AngleSharp finds a sibling by searching
/// its parent's list; with numbers, every step and every comparison of positions takes constant time.
/// </summary>
internal sealed class PageTree
{
    public const int None = -1;

    private Entry[] _entries = new Entry[512];
    private int _count;
    private Dictionary<string, int>? _ids;
    private Dictionary<string, string>? _namespaces;

    public PageTree(IDocument document, bool isXml)
    {
        Document = document;
        IsXml = isXml;
        Add(document, None, None);
    }

    public IDocument Document { get; }

    public bool IsXml { get; }

    /// <summary>The prefixes that an XML page declares, each with its first meaning.</summary>
    public IReadOnlyDictionary<string, string> Namespaces => _namespaces ??= FindNamespaces();

    public INode Node(int node) => _entries[node].Node;

    public IElement? Element(int node) => _entries[node].Element;

    /// <summary>An element's local name; null for any other node.</summary>
    public string? Name(int node) => _entries[node].Name;

    public bool IsText(int node) => _entries[node].IsText;

    public int Parent(int node) => _entries[node].Parent;

    /// <summary>The number after that of the node's last descendant.</summary>
    public int End(int node) => _entries[node].End;

    public int FirstChild(int node) => End(node) > node + 1 ? node + 1 : None;

    public int NextSibling(int node) => node > 0 && End(node) < End(Parent(node)) ? End(node) : None;

    public int PreviousSibling(int node) => _entries[node].Previous;

    public int NextElement(int node)
    {
        do node = NextSibling(node);
        while (node != None && Name(node) is null);
        return node;
    }

    public IEnumerable<int> ChildElements(int node)
    {
        for (var child = FirstChild(node); child != None; child = NextSibling(child))
        {
            if (Name(child) is not null)
                yield return child;
        }
    }

    public IEnumerable<IElement> Named(string name)
    {
        for (var node = 0; node < _count; node++)
        {
            if (Name(node) == name)
                yield return Element(node)!;
        }
    }

    /// <summary>The node itself or its nearest ancestor of that name.</summary>
    public int Closest(int node, string name)
    {
        while (node != None && Name(node) != name)
            node = Parent(node);
        return node;
    }

    public int FindById(string id)
    {
        if (_ids is null)
        {
            var ids = new Dictionary<string, int>();
            for (var node = 0; node < _count; node++)
            {
                if ((Element(node)?.GetAttribute("id") ?? (IsXml ? Element(node)?.GetAttribute("xml:id") : null)) is { } value)
                    ids.TryAdd(value, node);
            }
            _ids = ids;
        }
        return _ids.GetValueOrDefault(id, None);
    }

    /// <summary>XPath's string value: all the text inside, as it was written.</summary>
    public string StringValue(int node)
    {
        if (node > 0 && Name(node) is null)
            return Node(node).TextContent;
        if (End(node) == node + 2 && IsText(node + 1))
            return Node(node + 1).TextContent;
        return string.Concat(Enumerable.Range(node, End(node) - node).Where(IsText).Select(text => Node(text).TextContent));
    }

    // The parsers cap the depth, so this recursion is bounded.
    private int Add(INode node, int parent, int previous)
    {
        if (_count == _entries.Length)
            Array.Resize(ref _entries, _count * 2);
        var number = _count++;
        var type = node.NodeType;
        var element = type == NodeType.Element ? (IElement)node : null;
        _entries[number] = new Entry(node, element, element?.LocalName, type == NodeType.Text, parent, previous);

        var children = node.ChildNodes;
        var last = None;
        for (int i = 0, length = children.Length; i < length; i++)
        {
            if (children[i] is { NodeType: not NodeType.DocumentType } child)
                last = Add(child, number, last);
        }
        _entries[number].End = _count;
        return number;
    }

    private Dictionary<string, string> FindNamespaces()
    {
        var namespaces = new Dictionary<string, string>();
        for (var node = 0; IsXml && node < _count; node++)
        {
            foreach (var attribute in Element(node)?.Attributes.Where(each => each.Prefix == "xmlns") ?? [])
                namespaces.TryAdd(attribute.LocalName, attribute.Value);
        }
        return namespaces;
    }

    private record struct Entry(INode Node, IElement? Element, string? Name, bool IsText, int Parent, int Previous)
    {
        public int End { get; set; }
    }
}
