using System.Runtime.CompilerServices;
using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

/// <summary>
/// The HTML standard's list of active formatting elements: those such as b and a, which are opened again when something
/// else has closed them.
/// </summary>
internal sealed class FormattingElements(TreeBuilder tree, OpenElements open)
{
    private const int MaxActive = 64;
    private const int MaxAlike = 3;
    private const int MaxComparedBytes = 10 << 20;

    // An array, since code that is compiled ahead calls a list's members through stubs.
    private Entry[] _entries = new Entry[8];
    private int _count;

    // The entries before this belong outside the innermost cell, caption, object or template.
    private int _start;
    private long _comparedBytes;
    private readonly Stack<int> _outerStarts = [];

    /// <summary>
    /// A template's HTML is written out at once, and copies could make that far longer than the page.
    /// </summary>
    public bool IsInTemplate { get; set; }

    public void EnterScope()
    {
        _outerStarts.Push(_start);
        _start = _count;
    }

    public void LeaveScope()
    {
        _count = _start;
        _outerStarts.TryPop(out _start);
    }

    public void Open(NodeKind kind, Slice attributes)
    {
        if (_count > MaxActive || _comparedBytes > MaxComparedBytes)
            throw new UnusualHtmlException("a great many unclosed formatting elements");

        if (_count - _start >= MaxAlike)
            ForgetEarliestAlike(kind, attributes);

        open.Add(kind, attributes);
        if (_count == _entries.Length)
            Array.Resize(ref _entries, _count * 2);
        _entries[_count++] = new Entry(kind, attributes, open.Current.Id);
    }

    /// <summary>Opens copies of those that were closed by something other than their end tags.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reopen()
    {
        if (_count > _start && open.IndexOf(_entries[_count - 1].Id) < 0)
            ReopenClosed();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(string name) => LastIndexOf(name) >= 0;

    /// <summary>
    /// Handles an end tag, in the cases where the standard's adoption agency algorithm moves no node.
    /// </summary>
    public void Close(string name)
    {
        var index = LastIndexOf(name);
        var current = open.Current;
        if (index >= 0 && _entries[index].Id == current.Id)
        {
            open.Pop();
            RemoveAt(index);
        }
        else if (current.Name == name && current.Kind.Has(NodeFlags.HtmlMember) && !IsListed(current.Id))
        {
            open.Pop();
        }
        else if (index < 0)
        {
            open.CloseFrom(open.Find(name, NodeFlags.Special));
        }
        else
        {
            CloseOuter(index, name);
        }
    }

    private void ReopenClosed()
    {
        var index = _count;
        while (index > _start && open.IndexOf(_entries[index - 1].Id) < 0)
            index--;

        if (IsInTemplate)
            throw new UnusualHtmlException("an unclosed formatting element in a template");

        for (; index < _count; index++)
        {
            open.Add(_entries[index].Kind, _entries[index].Attributes);
            _entries[index] = _entries[index] with { Id = open.Current.Id };
        }
    }

    private void CloseOuter(int index, string name)
    {
        var place = open.IndexOf(_entries[index].Id);
        if (place >= 0 && open.Find(name) < 0)
            return;

        for (var inner = place + 1; place >= 0 && inner < open.Count; inner++)
        {
            if (open[inner].Kind.Has(NodeFlags.Special))
                throw new UnusualHtmlException("a formatting element that ends within a block");
        }

        open.CloseFrom(place);
        RemoveAt(index);
    }

    private bool IsListed(int id) => Array.FindIndex(_entries, 0, _count, entry => entry.Id == id) >= 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RemoveAt(int index)
    {
        if (index < --_count)
            Array.Copy(_entries, index + 1, _entries, index, _count - index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LastIndexOf(string name)
    {
        for (var index = _count - 1; index >= _start; index--)
        {
            if (_entries[index].Kind.IsNamed(name))
                return index;
        }

        return -1;
    }

    private void ForgetEarliestAlike(NodeKind kind, Slice attributes)
    {
        for (int index = _count - 1, alike = 0; index >= _start; index--)
        {
            var entry = _entries[index];
            if (entry.Kind.Name != kind.Name)
                continue;

            foreach (var attribute in tree.Attributes(entry.Attributes))
                _comparedBytes += attribute.Value.Length + entry.Attributes.Length;

            if (AttributeLists.AreSame(tree, entry.Attributes, attributes) && ++alike == MaxAlike)
            {
                RemoveAt(index);
                return;
            }
        }
    }

    private readonly record struct Entry(NodeKind Kind, Slice Attributes, int Id);
}
