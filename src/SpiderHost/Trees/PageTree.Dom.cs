namespace SpiderHost.Trees;

internal sealed partial class PageTree
{
    private DomLink? _dom;

    /// <summary>
    /// The HTML of a tree that was scanned, from which its DOM can be parsed. Null for a copy of a DOM.
    /// </summary>
    public ReadOnlyMemory<byte>? ScannedHtml { get; init; }

    /// <summary>AngleSharp's DOM of the page. It may have to be parsed for that.</summary>
    public DomLink Dom
    {
        get => _dom ?? LazyInitializer.EnsureInitialized(ref _dom, ParseDom);
        set => _dom = value;
    }

    /// <summary>A script has been given the DOM, and may change it.</summary>
    public bool IsShared => _dom?.Page.IsShared == true;

    /// <summary>The DOM has changed since this tree was made.</summary>
    public bool IsStale => _dom?.IsStale == true;

    /// <summary>This tree, or a new one if a script has changed the DOM.</summary>
    public PageTree Current => IsStale ? Dom.Page.Locate(Dom.Page.Document).Tree : this;

    private DomLink ParseDom()
    {
        if (Original is var (tree, kept))
            return CopyDom(tree, kept);

        var document = HtmlTreeParser.Parse(System.Text.Encoding.UTF8.GetString(ScannedHtml!.Value.Span));
        return new DomLink(new PageDom(document, isXml: false), document, End(0));
    }
}
