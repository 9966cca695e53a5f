using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

/// <summary>The rules that most tags in a body follow. They are looked up once for each name.</summary>
internal enum TagRole
{
    /// <summary>It holds what comes before its end tag, as span does.</summary>
    Inline,

    /// <summary>It closes an open paragraph, and its end tag closes all that is open within it.</summary>
    Block,

    /// <summary>If it is left open, it goes on in the next paragraph, as b does.</summary>
    Formatting,

    /// <summary>It closes an earlier item of its list, and an open paragraph.</summary>
    ListItem,

    /// <summary>It has rules of its own.</summary>
    Other,
}

/// <summary>The HTML elements of one name.</summary>
internal sealed class Tag(string name, NodeFlags flags, TagRole role) : NodeKind(NodeType.Element, name, flags)
{
    public TagRole Role => role;

    public bool IsTablePart { get; } = HtmlNames.IsTablePart(name);

    /// <summary>In a body, its end tag only closes it, if it is the innermost open element.</summary>
    public bool EndsPlainly { get; } = role != TagRole.Formatting && HtmlNames.EndsPlainly(name);
}
