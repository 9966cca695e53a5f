namespace SpiderHost;

// Reading fields outside a Site.
public abstract partial class Selector
{
    /// <summary>
    /// Reads a field here, as a <see cref="Site"/> would. A string is a CSS, XPath or JSONPath query.
    /// </summary>
    public object? Read(Field field)
    {
        Page.QueryRan?.Invoke(field, [this], []);
        return field.ReadAlone(this);
    }

    /// <summary>Reads several fields here into an item. A required one that is missing is null.</summary>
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
    /// Reads a field within the first match. With no match it gives what the field gives for nothing.
    /// </summary>
    public object? Read(Field field) => Count > 0 ? this[0].Read(field) : field.ReadAlone(null);
}
