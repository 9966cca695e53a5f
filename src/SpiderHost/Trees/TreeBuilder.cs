using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>
/// Fills a <see cref="PageTree"/> in document order. It works in pooled arrays and gives the tree copies of the right
/// size, so nothing that a script can reach is ever used again.
/// </summary>
internal sealed class TreeBuilder : IDisposable
{
    private readonly StringBuilder _joinedText = new();
    private readonly Numbering<NodeKind> _kinds = new();
    private readonly Numbering<AttributeName> _names = new();
    private int _joinedNode = PageTree.None;
    private TreeNode[] _nodes;
    private TreeAttribute[] _attributes;
    private int _last;

    public TreeBuilder(ReadOnlyMemory<byte> html, int expectedNodes)
    {
        Texts = new TextStore(html);
        _nodes = ArrayPool<TreeNode>.Shared.Rent(expectedNodes + 1);
        _attributes = ArrayPool<TreeAttribute>.Shared.Rent(expectedNodes + 1);
        _nodes[0] = new TreeNode { Kind = _kinds.NumberOf(NodeKind.Document), Parent = PageTree.None };
    }

    public TextStore Texts { get; }

    public Dictionary<int, string> Templates { get; } = [];

    public int Count { get; private set; } = 1;

    public int AttributeCount { get; private set; }

    public Span<TreeAttribute> Attributes(Slice slice) => _attributes.AsSpan(slice.Start, slice.Length);

    public ref Slice AttributesOf(int element) => ref _nodes[element].Data;

    public AttributeName NameOf(TreeAttribute attribute) => _names.Items[attribute.Name];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TreeAttribute NewAttribute(AttributeName name, Slice value) => new(_names.NumberOf(name), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAttribute(TreeAttribute attribute)
    {
        if (AttributeCount == _attributes.Length)
            Grow(ref _attributes);

        _attributes[AttributeCount++] = attribute;
    }

    /// <summary>Adds a node after all the others. Its parent must be the last node or an ancestor of that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int parent, NodeKind kind, Slice data)
    {
        EndNodesWithin(parent);
        if (Count == _nodes.Length)
            Grow(ref _nodes);

        ref var node = ref _nodes[Count];
        (node.Kind, node.Parent, node.Data) = (_kinds.NumberOf(kind), parent, data);
        return _last = Count++;
    }

    /// <summary>Adds a text node, or more text to the one that the parent ends with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddText(int parent, NodeKind kind, Slice text)
    {
        if (text.Length == 0)
            return;

        ref var last = ref _nodes[_last];
        if (last.Parent == parent && _kinds.Items[last.Kind].Type == NodeType.Text)
            JoinText(last, kind, text);
        else
            Add(parent, kind, text);
    }

    /// <summary>Takes out all that has been added since a template, and keeps it as HTML.</summary>
    public void CloseTemplate(int template)
    {
        StoreJoinedText();
        EndNodesWithin(template);
        _nodes[template].End = Count;
        var html = HtmlWriter.Inner(
            new PageTree(_nodes, _kinds.Items, _attributes, _names.Items, Texts) { Templates = Templates },
            template
        );
        for (; Count > template + 1; Count--)
            Templates.Remove(Count - 1);

        Templates[template] = html;
    }

    public PageTree Finish(bool isXml = false, ReadOnlyMemory<byte>? scannedHtml = null)
    {
        StoreJoinedText();
        EndNodesWithin(PageTree.None);
        return new PageTree(Copy(_nodes, Count), _kinds.Items, Copy(_attributes, AttributeCount), _names.Items, Texts)
        {
            IsXml = isXml,
            Templates = Templates,
            ScannedHtml = scannedHtml,
        };
    }

    public void Dispose()
    {
        ArrayPool<TreeNode>.Shared.Return(_nodes);
        ArrayPool<TreeAttribute>.Shared.Return(_attributes);
    }

    private static T[] Copy<T>(T[] array, int count)
    {
        var copy = GC.AllocateUninitializedArray<T>(count);
        Array.Copy(array, copy, count);
        return copy;
    }

    private static void Grow<T>(ref T[] array)
    {
        var larger = ArrayPool<T>.Shared.Rent(array.Length * 2);
        array.CopyTo(larger, 0);
        ArrayPool<T>.Shared.Return(array);
        array = larger;
    }

    /// <summary>Ends the nodes that are still open within a parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndNodesWithin(int parent)
    {
        var (nodes, last) = (_nodes, _last);
        for (; last > parent; last = nodes[last].Parent)
            nodes[last].End = Count;
        _last = last;
    }

    private void JoinText(TreeNode last, NodeKind kind, Slice text)
    {
        if (_joinedNode != _last)
        {
            StoreJoinedText();
            _joinedNode = _last;
            _joinedText.Append(Texts.Read(last.Data, _kinds.Items[last.Kind].Escaping));
        }

        _joinedText.Append(Texts.Read(text, kind.Escaping));
    }

    private void StoreJoinedText()
    {
        if (_joinedNode == PageTree.None)
            return;

        _nodes[_joinedNode].Data = Texts.Add(_joinedText.ToString());
        _joinedText.Clear();
        _joinedNode = PageTree.None;
    }
}
