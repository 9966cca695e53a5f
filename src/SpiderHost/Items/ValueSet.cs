using System.Collections;
using SpiderHost.Items;

namespace SpiderHost;

/// <summary>
/// The named JSON values that a request carries. It never changes: <see cref="With"/> gives a new set.
/// </summary>
public sealed class ValueSet : IReadOnlyDictionary<string, object?>
{
    private readonly Item _values;

    /// <summary>Takes over an item that holds plain values only.</summary>
    internal ValueSet(Item values) => _values = values;

    /// <summary>The set with no values.</summary>
    public static ValueSet Empty { get; } = new([]);

    /// <inheritdoc/>
    public int Count => _values.Count;

    /// <inheritdoc/>
    public IEnumerable<string> Keys => _values.Keys;

    /// <inheritdoc/>
    public IEnumerable<object?> Values => _values.Values;

    /// <summary>
    /// The value of that name, or null if there is none. Numbers are decimals; <see cref="Get"/> converts.
    /// </summary>
    public object? this[string key] => _values[key];

    /// <inheritdoc cref="Item.Get"/>
    public T? Get<T>(string name) => _values.Get<T>(name);

    /// <summary>These values and one more, which is copied as it is now.</summary>
    public ValueSet With(string name, object? value) => new(new Item(_values) { [name] = PlainValue.From(value) });

    /// <inheritdoc/>
    public bool ContainsKey(string key) => _values.ContainsKey(key);

    /// <inheritdoc/>
    public bool TryGetValue(string key, out object? value) => _values.TryGetValue(key, out value);

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, object?>> GetEnumerator() => _values.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The values as JSON.</summary>
    public override string ToString() => PlainJson.ToText(_values);

    /// <summary>These values, then the others, which win where both have a name.</summary>
    internal ValueSet Merge(ValueSet others) => others == this ? this : new(_values.Then(others));
}
