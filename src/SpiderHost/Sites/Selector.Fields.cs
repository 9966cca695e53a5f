namespace SpiderHost;

// Reading fields outside a Site.
public abstract partial class Selector
{
    /// <summary>
    /// Reads a field from this page or match, as a <see cref="Site"/> would. A string stands for a CSS, XPath or
    /// JSONPath query.
    /// </summary>
    public object? Read(Field field)
    {
        Page.QueryRan?.Invoke(field, [this], []);
        return field.ReadAlone(this);
    }

    /// <summary>
    /// Reads several fields from this page or match into an item. A missing required field is null, and does not drop
    /// the item.
    /// </summary>
    public Item Read(FieldSet fields)
    {
        if (Page.QueryRan is { } tell)
        {
            foreach (var (_, field) in fields)
                tell(field, [this], []);
        }
        return fields.Read(this, []);
    }
}

public sealed partial class SelectorList
{
    /// <summary>
    /// Reads a field within the first match. If nothing matched, the result is null, an empty list or the default
    /// value, as the field specifies.
    /// </summary>
    public object? Read(Field field) => Count > 0 ? this[0].Read(field) : field.ReadAlone(null);
}
