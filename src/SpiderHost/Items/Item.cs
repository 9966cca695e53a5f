using System.Collections;
using SpiderHost.Items;

namespace SpiderHost;

/// <summary>
/// Named values in the order in which they were set. In an item that comes from the host, a value is null, a string,
/// a bool, a decimal, a <c>List&lt;object?&gt;</c> or another item.
/// </summary>
public sealed class Item : IReadOnlyDictionary<string, object?>
{
    // Most items have no more fields, and so never have to grow.
    private const int UsualCount = 7;

    private readonly OrderedDictionary<string, object?> _values;

    /// <summary>An empty item.</summary>
    public Item() => _values = new(UsualCount);

    /// <summary>An item that starts with these values, such as a response's <c>Fields</c>.</summary>
    public Item(IEnumerable<KeyValuePair<string, object?>> values)
    {
        _values = new(values is Item item ? Math.Max(item.Count, UsualCount) : UsualCount);
        foreach (var (name, value) in values ?? throw new ArgumentNullException(nameof(values)))
            _values.Add(name, value);
    }

    /// <inheritdoc/>
    public int Count => _values.Count;

    /// <inheritdoc/>
    public IEnumerable<string> Keys => _values.Keys;

    /// <inheritdoc/>
    public IEnumerable<object?> Values => _values.Values;

    /// <summary>
    /// The name of the record or class that the item was yielded as, if it had one. An output can take one type only.
    /// </summary>
    public string? TypeName { get; set; }

    /// <summary>
    /// True if the item already includes its request's fields, so they are not added again after a script removes one.
    /// </summary>
    internal bool HasCarriedFields { get; set; }

    /// <summary>The value of a field, or null if there is none.</summary>
    public object? this[string key]
    {
        get => _values.TryGetValue(key, out var value) ? value : null;
        set => _values[key] = value;
    }

    /// <summary>A field converted to the wanted type, or that type's default if it is null or absent.</summary>
    public T? Get<T>(string name) => ValueConverter.To<T>(this[name], name);

    /// <summary>Sets a field.</summary>
    public void Add(string name, object? value) => this[name] = value;

    /// <summary>Takes a field out, and tells whether it was there.</summary>
    public bool Remove(string name) => _values.Remove(name);

    /// <inheritdoc/>
    public bool ContainsKey(string key) => _values.ContainsKey(key);

    /// <inheritdoc/>
    public bool TryGetValue(string key, out object? value) => _values.TryGetValue(key, out value);

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, object?>> GetEnumerator() => _values.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The item as JSON.</summary>
    public override string ToString() => PlainJson.ToText(PlainValue.From(this));

    internal KeyValuePair<string, object?>[] ToPairs()
    {
        var pairs = new KeyValuePair<string, object?>[Count];
        for (var index = 0; index < pairs.Length; index++)
            pairs[index] = _values.GetAt(index);
        return pairs;
    }

    /// <summary>A new item with these values and then the others, which win where both have a name.</summary>
    internal Item Then(IEnumerable<KeyValuePair<string, object?>> others)
    {
        var merged = new Item(this) { TypeName = (others as Item)?.TypeName };
        foreach (var (name, value) in others)
            merged[name] = value;
        return merged;
    }
}
