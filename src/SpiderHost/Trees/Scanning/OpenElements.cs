using System.Runtime.CompilerServices;
using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

/// <summary>
/// An element whose end has not been read. Its id is its own even after a template's nodes are taken out.
/// </summary>
internal readonly record struct OpenElement(NodeKind Kind, int Node, int Id)
{
    public string Name => Kind.Name!;
}

/// <summary>The HTML standard's stack of open elements.</summary>
internal sealed class OpenElements(TreeBuilder tree)
{
    // A form that ends early can make the tree twice as deep as this. That must stay below where AngleSharp flattens
    // it.
    private const int MaxCount = (HtmlTreeParser.TreeDepth / 2) - 2;

    private OpenElement[] _elements = new OpenElement[32];
    private int _lastId;

    public int Count
    {
        get;
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private set
        {
            field = value;
            IsInSvg = value > 0 && _elements[value - 1].Kind.Has(NodeFlags.SvgMember);
        }
    }

    public bool IsInSvg { get; private set; }

    public ref readonly OpenElement Current => ref _elements[Count - 1];

    public ref readonly OpenElement this[int index] => ref _elements[index];

    /// <summary>Adds an element to the tree, within the current one, and opens it unless it is void.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(NodeKind kind, Slice attributes)
    {
        var node = tree.Add(Count == 0 ? 0 : Current.Node, kind, attributes);
        if (!kind.Has(NodeFlags.SelfClosing))
            Push(new OpenElement(kind, node, ++_lastId));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(OpenElement element)
    {
        if (Count == _elements.Length)
            Grow();

        _elements[Count] = element;
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Pop() => Count--;

    /// <summary>Closes the element at an index and all within it. An index below zero closes nothing.</summary>
    public void CloseFrom(int index)
    {
        if (index >= 0)
            Count = index;
    }

    public void RemoveAt(int index)
    {
        Array.Copy(_elements, index + 1, _elements, index, Count - index - 1);
        Count--;
    }

    /// <summary>Closes the elements that need no end tag, such as p and li.</summary>
    public void CloseImplied(string? except = null)
    {
        while (Current.Kind.Has(NodeFlags.ImpliedEnd) && Current.Name != except)
            Pop();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int id)
    {
        var index = Count - 1;
        while (index >= 0 && _elements[index].Id != id)
            index--;

        return index;
    }

    /// <summary>The index of the innermost element of a name, or -1 if one with a limiting flag comes first.</summary>
    public int Find(string name, NodeFlags limits = NodeFlags.Scoped)
    {
        for (var index = Count - 1; index >= 0; index--)
        {
            var kind = _elements[index].Kind;
            if (kind.IsNamed(name))
                return index;

            if (kind.Has(limits))
                break;
        }

        return -1;
    }

    /// <summary>The same for any of several names.</summary>
    public int Find(Func<string, bool> isWanted, NodeFlags limits = NodeFlags.Scoped)
    {
        for (var index = Count - 1; index >= 0; index--)
        {
            if (isWanted(_elements[index].Name))
                return index;

            if (_elements[index].Kind.Has(limits))
                break;
        }

        return -1;
    }

    private void Grow()
    {
        if (Count == MaxCount)
            throw new UnusualHtmlException("very deep nesting");
        Array.Resize(ref _elements, Math.Min(Count * 2, MaxCount));
    }
}
