using System.Runtime.CompilerServices;
using System.Text;
using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>
/// A parsed page with its nodes numbered in document order, 0 being the document. With numbers, every step and every
/// comparison of positions takes constant time. A tree never changes; see <see cref="Current"/>.
/// </summary>
internal sealed partial class PageTree(
    TreeNode[] nodes,
    NodeKind[] kinds,
    TreeAttribute[] attributes,
    AttributeName[] names,
    TextStore texts
)
{
    public const int None = -1;

    private Dictionary<string, int>? _ids;
    private bool _hasSearchedIds;
    private TreeCache? _cache;

    public bool IsXml { get; init; }

    /// <summary>
    /// The HTML within each template of a scanned page. As in a browser, that is not part of the page.
    /// </summary>
    public IReadOnlyDictionary<int, string>? Templates { get; init; }

    public TreeCache Cache => _cache ??= new TreeCache(End(0));

    /// <summary>An element's local name; null for any other node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public string? Name(int node) => kinds[nodes[node].Kind].Name;

    /// <summary>True for an element that has one of the names.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAmong(int node, string[] wanted)
    {
        if (Name(node) is not { } name)
            return false;
        foreach (var each in wanted)
        {
            if (each?.Length == name.Length && each == name)
                return true;
        }

        return false;
    }

    public string? Prefix(int node) => kinds[nodes[node].Kind].Prefix;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NodeType Kind(int node) => kinds[nodes[node].Kind].Type;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsText(int node) => Kind(node) == NodeType.Text;

    public bool HasFlag(int node, NodeFlags flag) => kinds[nodes[node].Kind].Has(flag);

    /// <summary>What a text node, a comment or a processing instruction holds.</summary>
    public ReadOnlySpan<char> Content(int node) => texts.Read(nodes[node].Data, kinds[nodes[node].Kind].Escaping);

    /// <summary>The same, in the buffer if it fits.</summary>
    public ReadOnlySpan<char> Content(int node, Span<char> buffer) =>
        texts.Read(nodes[node].Data, kinds[nodes[node].Kind].Escaping, buffer);

    /// <summary>0 for a node that is not an element.</summary>
    public int AttributeCount(int node) => AttributesOf(node).Length;

    public string AttributeName(int node, int attribute) => names[AttributesOf(node)[attribute].Name].Name;

    public string WrittenAttributeName(int node, int attribute) => names[AttributesOf(node)[attribute].Name].Written;

    public string AttributeValue(int node, int attribute) =>
        texts.Read(AttributesOf(node)[attribute].Value, Escaping.Attribute);

    /// <summary>The same, in the buffer if it fits.</summary>
    public ReadOnlySpan<char> AttributeValue(int node, int attribute, Span<char> buffer) =>
        texts.Read(AttributesOf(node)[attribute].Value, Escaping.Attribute, buffer);

    /// <summary>The attribute's place among those of its element. In HTML, case does not count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindAttribute(int node, string name)
    {
        var comparison = IsXml ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        var own = AttributesOf(node);
        for (var attribute = 0; attribute < own.Length; attribute++)
        {
            var each = names[own[attribute].Name].Name;
            if (each.Length == name.Length && (ReferenceEquals(each, name) || each.Equals(name, comparison)))
                return attribute;
        }

        return None;
    }

    public string? Attribute(int node, string name) =>
        FindAttribute(node, name) is not None and var attribute ? AttributeValue(node, attribute) : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Parent(int node) => nodes[node].Parent;

    /// <summary>The number after that of the node's last descendant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int End(int node) => nodes[node].End;

    /// <summary>True for the node itself and its descendants.</summary>
    public bool Holds(int node, int inner) => node <= inner && inner < End(node);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstChild(int node) => End(node) > node + 1 ? node + 1 : None;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextSibling(int node) => node > 0 && End(node) < End(Parent(node)) ? End(node) : None;

    public int PreviousSibling(int node)
    {
        // The node before this one is its parent, its sibling, or the last one within its sibling.
        var (parent, previous) = (Parent(node), node - 1);
        while (previous != parent && Parent(previous) != parent)
            previous = Parent(previous);
        return previous == parent ? None : previous;
    }

    public int NextElement(int node)
    {
        do node = NextSibling(node);
        while (node != None && Name(node) is null);
        return node;
    }

    public int PreviousElement(int node)
    {
        do node = PreviousSibling(node);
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
        // A page has far fewer kinds than nodes.
        if (!Array.Exists(kinds, kind => kind?.IsNamed(name) == true))
            yield break;
        for (var node = NextNamed(name, 0, End(0)); node != None; node = NextNamed(name, node + 1, End(0)))
            yield return node;
    }

    /// <summary>The first element of that name from one number up to another.</summary>
    public int NextNamed(string name, int start, int end)
    {
        for (var node = start; node < end; node++)
        {
            if (kinds[nodes[node].Kind].IsNamed(name))
                return node;
        }

        return None;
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
        // The first look is a plain search, since most pages get no second one.
        if (_ids is null && !IsXml && !_hasSearchedIds)
        {
            _hasSearchedIds = true;
            return SearchForId(id);
        }

        if (_ids is null)
        {
            var ids = new Dictionary<string, int>();
            for (var node = 0; node < End(0); node++)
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
            return texts.Read(nodes[node].Data, kinds[nodes[node].Kind].Escaping);

        if (End(node) == node + 2 && IsText(node + 1))
            return StringValue(node + 1);

        var text = new StringBuilder();
        Span<char> buffer = stackalloc char[256];
        for (var inner = node + 1; inner < End(node); inner++)
        {
            if (IsText(inner))
                text.Append(Content(inner, buffer));
        }

        return text.ToString();
    }

    private int SearchForId(string id)
    {
        Span<char> buffer = stackalloc char[128];
        for (var node = 0; node < End(0); node++)
        {
            if (
                FindAttribute(node, "id") is not None and var place
                && AttributeValue(node, place, buffer).SequenceEqual(id)
            )
                return node;
        }

        return None;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<TreeAttribute> AttributesOf(int node)
    {
        ref var entry = ref nodes[node];
        return kinds[entry.Kind].Name is null ? [] : attributes.AsSpan(entry.Data.Start, entry.Data.Length);
    }
}
