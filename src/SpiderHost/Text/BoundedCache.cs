using System.Collections.Concurrent;

namespace SpiderHost.Text;

/// <summary>
/// Keeps compiled queries. It starts afresh when full, since a script may build a new query for each page.
/// </summary>
internal sealed class BoundedCache<TKey, TValue>(Func<TKey, TValue> create)
    where TKey : notnull
{
    private const int Capacity = 2048;

    private readonly ConcurrentDictionary<TKey, TValue> _values = new();

    public TValue this[TKey key]
    {
        get
        {
            if (_values.TryGetValue(key, out var value))
                return value;
            if (_values.Count >= Capacity)
                _values.Clear();
            return _values.GetOrAdd(key, create);
        }
    }
}
