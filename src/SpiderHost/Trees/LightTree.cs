using System.Buffers;
using AngleSharp.Dom;

namespace SpiderHost.Trees;

/// <summary>
/// An HTML page in a few flat arrays, which is quicker to build than the DOM and much smaller. Nodes can only be added
/// at its end, so it cannot hold a page that the parser has to rearrange.
/// </summary>
/// <param name="html">The page.</param>
/// <param name="onDom">Told if the page has to be parsed again, as a DOM.</param>
internal sealed class LightTree(string html, Action onDom) : PageTree(NodesIn(html))
{
    // Each further <body> tag may move them, which must not take quadratic memory.
    private const int MaxMoved = 32;

    private readonly ArrayBufferWriter<char> _texts = new((html.Length / 2) + 1);
    private readonly ArrayBufferWriter<char> _attributeTexts = new((html.Length / 2) + 1);
    private readonly List<(Run Name, Run Value)> _attributes = new(NodesIn(html) / 3);

    // For each node: an element's attributes, or another node's text.
    private Run[] _runs = new Run[NodesIn(html) + 1];

    public override DomTree Dom => field ??= ParseAgain();

    public override ReadOnlySpan<char> Content(int node) => _runs[node].In(_texts);

    public override int AttributeCount(int node) => Name(node) is null ? 0 : _runs[node].Length;

    public override ReadOnlySpan<char> AttributeName(int node, int attribute) =>
        _attributes[_runs[node].Start + attribute].Name.In(_attributeTexts);

    public override ReadOnlySpan<char> AttributeValue(int node, int attribute) =>
        _attributes[_runs[node].Start + attribute].Value.In(_attributeTexts);

    public int AddElement(int parent, string name, Run attributes) => Add(parent, NodeType.Element, name, attributes);

    public void AddComment(int parent, ReadOnlySpan<char> text) =>
        Add(parent, NodeType.Comment, null, Keep(text, _texts));

    public void AddText(int parent, ReadOnlySpan<char> text)
    {
        var run = Keep(text, _texts);
        if (OpenText(parent) is not None and var open)
            _runs[open] = _runs[open] with { Length = _runs[open].Length + run.Length };
        else
            Add(parent, NodeType.Text, null, run);
    }

    /// <summary>
    /// An element's attributes and one more. They must lie together, so earlier ones may be moved to the end.
    /// </summary>
    public Run WithAttribute(Run attributes, ReadOnlySpan<char> name, ReadOnlySpan<char> value)
    {
        if (attributes.Length > 0 && attributes.Start + attributes.Length != _attributes.Count)
            _attributes.AddRange(
                attributes.Length > MaxMoved
                    ? throw new NeedsDomException()
                    : _attributes.GetRange(attributes.Start, attributes.Length)
            );
        _attributes.Add((Keep(name, _attributeTexts), Keep(value, _attributeTexts)));
        return new Run(_attributes.Count - attributes.Length - 1, attributes.Length + 1);
    }

    public string? ValueIn(Run attributes, ReadOnlySpan<char> name)
    {
        for (var index = attributes.Start; index < attributes.Start + attributes.Length; index++)
        {
            if (_attributes[index].Name.In(_attributeTexts).SequenceEqual(name))
                return _attributes[index].Value.In(_attributeTexts).ToString();
        }
        return null;
    }

    public bool AreSame(Run attributes, Run others) =>
        attributes.Length == others.Length
        && _attributes
            .GetRange(attributes.Start, attributes.Length)
            .TrueForAll(each =>
                ValueIn(others, each.Name.In(_attributeTexts)) is { } value
                && each.Value.In(_attributeTexts).SequenceEqual(value)
            );

    public void SetAttributes(int node, Run attributes) => _runs[node] = attributes;

    public void RemoveContent(int node) => CutAfter(node);

    public void Complete() => Finish();

    // A guess, which a page of nothing but brackets must not blow up.
    private static int NodesIn(string html) => (Math.Min(html.AsSpan().Count('<'), 1 << 18) * 5 / 4) + 8;

    private static Run Keep(ReadOnlySpan<char> text, ArrayBufferWriter<char> store)
    {
        text.CopyTo(store.GetSpan(text.Length));
        store.Advance(text.Length);
        return new Run(store.WrittenCount - text.Length, text.Length);
    }

    private int Add(int parent, NodeType kind, string? name, Run run)
    {
        var node = parent == None ? None : Append(parent, kind, name);
        if (node == None)
            throw new NeedsDomException();
        if (node == _runs.Length)
            Array.Resize(ref _runs, node * 2);
        _runs[node] = run;
        return node;
    }

    private DomTree ParseAgain()
    {
        onDom();
        var dom = HtmlTreeParser.Parse(html);
        return dom.End(0) == End(0)
            ? dom
            : throw new InvalidOperationException("The page's two trees differ, which is a bug in SpiderHost.");
    }

    internal readonly record struct Run(int Start, int Length)
    {
        public ReadOnlySpan<char> In(ArrayBufferWriter<char> store) => store.WrittenSpan.Slice(Start, Length);
    }
}

/// <summary>The page cannot be built as a <see cref="LightTree"/>.</summary>
internal sealed class NeedsDomException : Exception;
