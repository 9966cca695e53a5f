using System.Text.Json;
using System.Text.Json.Nodes;

namespace SpiderHost.Selectors;

/// <summary>A string, number or truth value that an XPath query computed.</summary>
internal sealed class ValueSelector(Response page, string value) : Selector(page)
{
    public override string Get() => value;
}

/// <summary>A value within JSON. A string gives its content, and anything else its JSON text.</summary>
internal sealed class JsonSelector(Response page, JsonNode value) : Selector(page)
{
    private const int LongList = 1000;

    public bool IsInLongList => value.Parent is JsonArray { Count: > LongList };

    public override string Get() =>
        value.GetValueKind() == JsonValueKind.String ? (string)value! : JsonText.Write(value);

    internal override object? FieldValue =>
        value.GetValueKind() == JsonValueKind.String ? base.FieldValue : Items.PlainValue.From(value);

    // A node keeps its children once they are visited. The lines of a long list are read through copies, which go
    // again.
    internal override JsonNode? AsJson() => IsInLongList ? value.DeepClone() : value;
}

/// <summary>A whole response, which is parsed as markup or as JSON only when a query needs it.</summary>
internal sealed class PageSelector(Response page) : Selector(page)
{
    internal override object FieldValue => Text();

    internal override string? LinkText => Page.Url;

    public override string Get() => Page.Text;

    public override string Text() => ReadableText.Of(Page.Tree, 0);

    internal override NodeSelector AsMarkup(bool includeAttributes = false) => new(Page, Page.Tree, 0);

    internal override JsonNode? AsJson() => Page.Json;
}
