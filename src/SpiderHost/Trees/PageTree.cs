using System.Text;
using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>
/// A parsed page with its nodes numbered in document order, 0 being the document. With numbers, every step and every
/// comparison of positions takes constant time.
/// </summary>
internal abstract class PageTree
{
    public const int None = -1;

    private Entry[] _entries;
    private int _count = 1;
    private int _last;
    private Dictionary<string, int>? _ids;

    protected PageTree(int capacity)
    {
        _entries = new Entry[capacity + 1];
        _entries[0] = new Entry(null, NodeType.Document, None, None);
    }

    public virtual bool IsXml => false;

    /// <summary>The same page as AngleSharp's DOM, with the same numbers. It may have to be parsed for that.</summary>
    public abstract DomTree Dom { get; }

    /// <summary>An element's local name; null for any other node.</summary>
    public string? Name(int node) => _entries[node].Name;

    public NodeType Kind(int node) => _entries[node].Kind;

    public bool IsText(int node) => Kind(node) == NodeType.Text;

    /// <summary>What a text node, a comment or a processing instruction holds.</summary>
    public abstract ReadOnlySpan<char> Content(int node);

    /// <summary>0 for a node that is not an element.</summary>
    public abstract int AttributeCount(int node);

    public abstract ReadOnlySpan<char> AttributeName(int node, int attribute);

    public abstract ReadOnlySpan<char> AttributeValue(int node, int attribute);

    /// <summary>The attribute's place among those of its element. In HTML, case does not count.</summary>
    public int FindAttribute(int node, string name)
    {
        var comparison = IsXml ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        for (int attribute = 0, count = AttributeCount(node); attribute < count; attribute++)
        {
            if (AttributeName(node, attribute).Equals(name, comparison))
                return attribute;
        }
        return None;
    }

    public string? Attribute(int node, string name) =>
        FindAttribute(node, name) is not None and var attribute ? AttributeValue(node, attribute).ToString() : null;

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

    public IEnumerable<int> Named(string name)
    {
        for (var node = 0; node < _count; node++)
        {
            if (Name(node) == name)
                yield return node;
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
                if ((Attribute(node, "id") ?? (IsXml ? Attribute(node, "xml:id") : null)) is { } value)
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
            return Content(node).ToString();
        var text = new StringBuilder();
        for (var inner = node + 1; inner < End(node); inner++)
        {
            if (IsText(inner))
                text.Append(Content(inner));
        }
        return text.ToString();
    }

    /// <summary>
    /// Gives the new node's number, or None if nodes that come after the parent's end have been added.
    /// </summary>
    protected int Append(int parent, NodeType kind, string? name = null)
    {
        var previous = None;
        for (; _last > parent; _last = Parent(_last))
            (_entries[_last].End, previous) = (_count, _last);
        if (_last != parent)
            return None;
        if (_count == _entries.Length)
            Array.Resize(ref _entries, _count * 2);
        _entries[_count] = new Entry(name, kind, parent, previous);
        return _last = _count++;
    }

    /// <summary>The text node that more text for this parent would join, if there is one.</summary>
    protected int OpenText(int parent) => IsText(_last) && Parent(_last) == parent ? _last : None;

    /// <summary>Takes out all that has been added since a node.</summary>
    protected void CutAfter(int node) => (_last, _count) = (node, node + 1);

    /// <summary>Ends the nodes that are still open. The tree can then be read.</summary>
    protected void Finish()
    {
        for (; _last != None; _last = Parent(_last))
            _entries[_last].End = _count;
    }

    private record struct Entry(string? Name, NodeType Kind, int Parent, int Previous)
    {
        public int End { get; set; }
    }
}
