using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Fields;

/// <summary>One place in a template, with the elements that fill it in each record.</summary>
internal sealed class Slot(IReadOnlyList<Block> blocks, Slot? parent, NodeSelector first)
{
    private readonly Dictionary<int, List<int>> _elements = [];

    public Slot? Parent => parent;
    public List<Slot> Children { get; } = [];
    public NodeSelector First => first;
    public string Name => first.Name!;

    /// <summary>It is known by a class or the like of its own, and not just by its position.</summary>
    public bool IsNamed { get; init; }

    /// <summary>How many records have it.</summary>
    public int Count => _elements.Count;
    public bool IsRepeated => _elements.Values.Any(elements => elements.Count > 1);

    public IEnumerable<NodeSelector> Elements =>
        _elements.SelectMany(each => each.Value.Select(node => blocks[each.Key].Head.At(node)));

    public IEnumerable<Slot> Ancestors
    {
        get
        {
            for (var slot = Parent; slot is not null; slot = slot.Parent)
                yield return slot;
        }
    }

    public void Add(int block, int element)
    {
        if (!_elements.TryAdd(block, [element]))
            _elements[block].Add(element);
    }

    public List<int> In(int block) => _elements.GetValueOrDefault(block) ?? [];

    public List<QueryTarget> Targets() => [.. blocks.Select((block, index) => new QueryTarget(block.Head, In(index)))];

    /// <summary>A value for each record, or null where it has none.</summary>
    public List<string?> Values(Func<NodeSelector, string?> read) =>
        [
            .. blocks.Select(
                (block, index) =>
                    string.Join(
                        '\n',
                        In(index).Select(node => read(block.Head.At(node))).Where(text => text is { Length: > 0 })
                    )
                        is { Length: > 0 } value
                        ? value
                        : null
            ),
        ];
}
