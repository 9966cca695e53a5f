using SpiderHost.Formatting;

namespace SpiderHost;

// Text that keeps its shape.
public abstract partial class Selector
{
    /// <summary>
    /// The text laid out as a browser's <c>innerText</c>: line breaks at blocks and <c>br</c>, tabs between cells, and
    /// <c>pre</c> kept as it is.
    /// </summary>
    public string KeepLineBreaks() =>
        MatchMarkup.Of(this) is { } markup ? InnerText.Of(markup.Tree, markup.Node) : Get().Trim();

    /// <summary>GitHub-style Markdown, with absolute URLs. Markdown syntax in the page's text is escaped.</summary>
    public string AsMarkdown() =>
        MatchMarkup.Of(this) is { } markup
            ? MarkdownConverter.Convert(markup.Tree, markup.Node, Page)
            : MarkdownConverter.FromText(Get());

    /// <inheritdoc cref="SelectorList.Without"/>
    public SelectorList Without(string query) => new SelectorList([this]).Without(query);

    /// <inheritdoc cref="SelectorList.Visible"/>
    public SelectorList Visible() => new SelectorList([this]).Visible();
}

public sealed partial class SelectorList
{
    /// <summary>The first match's text with its line breaks, or null if nothing matched.</summary>
    public string? KeepLineBreaks() => Count > 0 ? this[0].KeepLineBreaks() : null;

    /// <summary>The first match as GitHub-style Markdown, or null if nothing matched.</summary>
    public string? AsMarkdown() => Count > 0 ? this[0].AsMarkdown() : null;

    /// <summary>
    /// A copy of each match without the descendants that a CSS or XPath query finds. The page is not changed.
    /// </summary>
    public SelectorList Without(string query) => new(Pruning.Without(_matches, Pruning.Compile(query)));

    /// <summary>
    /// The matches without what the <c>hidden</c> attribute or an inline style hides. A match that is hidden itself is
    /// dropped. Style sheets are not read.
    /// </summary>
    public SelectorList Visible() => new(Pruning.Visible(_matches));
}
