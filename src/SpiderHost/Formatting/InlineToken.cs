namespace SpiderHost.Formatting;

internal enum InlineKind
{
    /// <summary>Text that has yet to be escaped.</summary>
    Text,
    Code,
    LineBreak,

    /// <summary>Finished Markdown, such as an image.</summary>
    Markup,
    LinkStart,
    LinkEnd,
    EmphasisStart,
    EmphasisEnd,
}

/// <summary>A piece of a paragraph, a heading or a table's cell.</summary>
internal readonly record struct InlineToken(InlineKind Kind, string Value)
{
    public bool IsEmphasis => Kind is InlineKind.EmphasisStart or InlineKind.EmphasisEnd;
}
