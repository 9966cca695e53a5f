namespace SpiderHost.Trees;

/// <summary>
/// What queries have worked out about one tree. A field's query runs once for each line, and must not walk the whole
/// page each time.
/// </summary>
/// <param name="nodeCount">The size of the tree, which bounds what is kept.</param>
internal sealed class TreeCache(int nodeCount)
{
    private const int EntrySize = 8;

    private readonly Dictionary<Key, object> _entries = [];
    private readonly long _maxSize = 100_000 + (16L * nodeCount);
    private long _size;
    private Dictionary<Key, object?>? _kept;

    /// <summary>What a part of a query has stored for a node, or null.</summary>
    public T? Find<T>(object owner, int node = 0)
        where T : class
    {
        lock (_entries)
            return (T?)_entries.GetValueOrDefault(new Key(owner, node));
    }

    /// <summary>Stores a value and gives it back. Its size is about how many numbers it holds.</summary>
    public T Add<T>(object owner, int node, T value, int size)
        where T : class
    {
        lock (_entries)
        {
            if ((_size += size + EntrySize) > _maxSize)
            {
                _entries.Clear();
                _size = size;
            }

            _entries[new Key(owner, node)] = value;
            return value;
        }
    }

    /// <summary>
    /// What is worked out from one node and stays as long as the tree, such as the layout of a table.
    /// </summary>
    public T Keep<T>(int node, Func<T> create)
        where T : class?
    {
        var key = new Key(typeof(T), node);
        lock (_entries)
        {
            _kept ??= [];
            if (!_kept.TryGetValue(key, out var value))
                _kept[key] = value = create();

            return (T)value!;
        }
    }

    private readonly record struct Key(object Owner, int Node);
}
