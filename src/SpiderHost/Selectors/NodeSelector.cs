using System.Net;
using System.Text.Json.Nodes;
using AngleSharp;
using AngleSharp.Xhtml;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>A node or an attribute of a parsed page.</summary>
internal sealed class NodeSelector(Response page, PageTree tree, int node, int attribute = PageTree.None)
    : Selector(page)
{
    public PageTree Tree => tree;

    /// <summary>Null unless it is an element.</summary>
    public string? Name => attribute == PageTree.None ? tree.Name(node) : null;

    internal override int Node => node;

    internal override int Attribute => attribute;

    internal override object? FieldValue => HasChildren ? Text() : base.FieldValue;

    // A cell or a heading stands for the link inside it, and an XML <link> or <loc> for its text.
    internal override string? LinkText
    {
        get
        {
            if (!HasChildren)
                return base.LinkText;
            var link = OwnLink(node) ?? LinkInside("href") ?? LinkInside("src");
            if (link is null && (tree.IsXml || IsWrittenOutUrl))
                link = Text();
            return link?.Trim();
        }
    }

    private protected override string RegexInput => HasChildren ? WebUtility.HtmlDecode(Get()) : Get();

    private bool HasChildren => attribute == PageTree.None && (node == 0 || tree.Name(node) is not null);

    private bool IsWrittenOutUrl => Urls.UrlParser.SchemeOf(Text()) is "http" or "https";

    public NodeSelector At(int otherNode, int otherAttribute = PageTree.None) =>
        new(Page, tree, otherNode, otherAttribute);

    public NodeSelector? FindAttribute(string name) =>
        Name is not null && tree.FindAttribute(node, name) is not PageTree.None and var found ? At(node, found) : null;

    public override string Get()
    {
        if (attribute != PageTree.None)
            return tree.AttributeValue(node, attribute).ToString();
        if (tree.IsText(node))
            return tree.StringValue(node);
        return tree.IsXml ? tree.Dom.Node(node).ToHtml(XhtmlMarkupFormatter.Instance) : tree.Dom.Node(node).ToHtml();
    }

    public override string Text() =>
        HasChildren
            ? ReadableText.Of(tree, node)
            : ReadableText.Collapse(attribute == PageTree.None ? tree.StringValue(node) : Get());

    public override string? Attr(string name) => FindAttribute(name)?.Get();

    internal override NodeSelector? AsMarkup(bool includeAttributes = false) =>
        includeAttributes || attribute == PageTree.None ? this : null;

    internal override JsonNode? AsJson() => JsonText.Parse(HasChildren ? tree.StringValue(node) : Get());

    private string? OwnLink(int element) => tree.Attribute(element, "href") ?? tree.Attribute(element, "src");

    private string? LinkInside(string name) =>
        Enumerable
            .Range(node, tree.End(node) - node)
            .Select(inner => tree.Name(inner) is "use" or "script" ? null : tree.Attribute(inner, name))
            .FirstOrDefault(link => link is not null);
}
