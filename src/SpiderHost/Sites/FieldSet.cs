using System.Collections;

namespace SpiderHost;

/// <summary>Fields by name, in the order in which the item gets them.</summary>
public sealed class FieldSet : IEnumerable<KeyValuePair<string, Field>>
{
    private readonly OrderedDictionary<string, Field> _fields = [];

    /// <summary>The field of that name. A string is a CSS or XPath query.</summary>
    public Field this[string name]
    {
        get => _fields[name];
        set => _fields[name] = value ?? throw new UsageException($"The field '{name}' is null. Give it a query.");
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<string, Field>> GetEnumerator() => _fields.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal int Count => _fields.Count;

    internal IEnumerable<FileField> Files => _fields.SelectMany(each => each.Value.FilesAs(each.Key));

    internal bool Has(string name) => _fields.ContainsKey(name);

    /// <summary>
    /// Reads every field into the item. One that finds nothing does not wipe out a value carried from above.
    /// </summary>
    internal Item Read(Selector scope, Item item, string namePrefix = "")
    {
        foreach (var (name, field) in _fields)
            field.Put(field.Read(scope, namePrefix + name), name, item);
        return item;
    }

    /// <summary>The first required field that the item lacks.</summary>
    internal string? FindMissing(Item item)
    {
        foreach (var (name, field) in _fields)
        {
            if (field.IsMissing(item, name))
                return name;
        }

        return null;
    }
}
