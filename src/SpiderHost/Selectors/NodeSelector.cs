using System.Net;
using System.Text.Json.Nodes;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>A node or an attribute of a parsed page.</summary>
internal sealed class NodeSelector(Response page, PageTree tree, int node, int attribute = PageTree.None)
    : Selector(page)
{
    private (PageTree Tree, int Node, int Attribute) _place = (tree, node, attribute);

    public PageTree Tree => Place.Tree;

    /// <summary>Null unless it is an element.</summary>
    public string? Name => Attribute == PageTree.None ? Tree.Name(Node) : null;

    internal override int Node => Place.Node;

    internal override int Attribute => Place.Attribute;

    private (PageTree Tree, int Node, int Attribute) Place => _place.Tree.IsStale ? FollowDom() : _place;

    internal override object? FieldValue => HasChildren ? Text() : base.FieldValue;

    // A cell or a heading stands for the link inside it, and an XML <link> or <loc> for its text.
    internal override string? LinkText
    {
        get
        {
            if (!HasChildren)
                return base.LinkText;
            var link = OwnLink(Node) ?? LinkInside("href") ?? LinkInside("src");
            if (link is null && (Tree.IsXml || IsWrittenOutUrl))
                link = Text();
            return link?.Trim();
        }
    }

    private protected override string RegexInput => HasChildren ? WebUtility.HtmlDecode(Get()) : Get();

    private bool HasChildren => Attribute == PageTree.None && (Node == 0 || Tree.Name(Node) is not null);

    private bool IsWrittenOutUrl => Urls.UrlParser.SchemeOf(Text()) is "http" or "https";

    public NodeSelector At(int otherNode, int otherAttribute = PageTree.None) =>
        new(Page, _place.Tree, otherNode, otherAttribute);

    public NodeSelector? FindAttribute(string name) =>
        Name is not null && Tree.FindAttribute(Node, name) is not PageTree.None and var found ? At(Node, found) : null;

    public override string Get()
    {
        if (Attribute != PageTree.None)
            return Tree.AttributeValue(Node, Attribute);

        return Tree.IsText(Node) ? Tree.StringValue(Node) : HtmlWriter.Outer(Tree, Node);
    }

    public override string Text() =>
        HasChildren
            ? ReadableText.Of(Tree, Node)
            : ReadableText.Collapse(Attribute == PageTree.None ? Tree.StringValue(Node) : Get());

    public override string? Attr(string name) => FindAttribute(name)?.Get();

    internal override NodeSelector? AsMarkup(bool includeAttributes = false) =>
        includeAttributes || Attribute == PageTree.None ? this : null;

    internal override JsonNode? AsJson() =>
        Name == "script" && Attr("type")?.Contains("ld+json", StringComparison.OrdinalIgnoreCase) == true
            ? StructuredData.FirstBlock(Tree.StringValue(Node), Page)
            : JsonText.Parse(HasChildren ? Tree.StringValue(Node) : Get());

    private string? OwnLink(int element) => Tree.Attribute(element, "href") ?? Tree.Attribute(element, "src");

    private string? LinkInside(string name) =>
        Enumerable
            .Range(Node, Tree.End(Node) - Node)
            .Select(inner => Tree.Name(inner) is "use" or "script" ? null : Tree.Attribute(inner, name))
            .FirstOrDefault(link => link is not null);

    /// <summary>Finds the node again after a script has changed the DOM. A removed attribute keeps its value.</summary>
    private (PageTree, int, int) FollowDom()
    {
        var (old, oldNode, oldAttribute) = _place;
        var (current, moved) = old.Dom.Page.Locate(old.Dom.Node(oldNode));
        if (oldAttribute == PageTree.None)
            return _place = (current, moved, PageTree.None);

        var found = current.FindAttribute(moved, old.AttributeName(oldNode, oldAttribute));
        return found == PageTree.None ? _place : _place = (current, moved, found);
    }
}
