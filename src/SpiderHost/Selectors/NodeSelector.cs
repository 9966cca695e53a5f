using System.Net;
using System.Text.Json.Nodes;
using AngleSharp;
using AngleSharp.Dom;
using AngleSharp.Xhtml;

namespace SpiderHost.Selectors;

/// <summary>A node or an attribute of a parsed page.</summary>
internal sealed class NodeSelector(Response page, PageTree tree, int node, int attribute = PageTree.None) : Selector(page)
{
    public PageTree Tree => tree;

    public IElement? Element => attribute == PageTree.None ? tree.Element(node) : null;

    internal override int Node => node;

    internal override int Attribute => attribute;

    internal override object? FieldValue => HasChildren ? Text() : base.FieldValue;

    // A cell or a heading stands for the link inside it, and an XML <link> or <loc> for its text.
    internal override string? LinkText =>
        !HasChildren
            ? base.LinkText
            : (
                OwnLink(node) ?? LinkInside("href") ?? LinkInside("src") ?? (tree.IsXml || IsWrittenOutUrl ? Text() : null)
            )?.Trim();

    private protected override string RegexInput => HasChildren ? WebUtility.HtmlDecode(Get()) : Get();

    private bool HasChildren => attribute == PageTree.None && (node == 0 || tree.Name(node) is not null);

    private bool IsWrittenOutUrl => Urls.UrlParser.SchemeOf(Text()) is "http" or "https";

    public NodeSelector At(int otherNode, int otherAttribute = PageTree.None) => new(Page, tree, otherNode, otherAttribute);

    public NodeSelector? FindAttribute(string name)
    {
        var comparison = tree.IsXml ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        var attributes = Element?.Attributes;
        for (var index = 0; index < attributes?.Length; index++)
        {
            if (name.Equals(attributes[index]!.Name, comparison))
                return At(node, index);
        }
        return null;
    }

    public override string Get() =>
        attribute != PageTree.None ? tree.Element(node)!.Attributes[attribute]!.Value
        : tree.IsText(node) ? tree.StringValue(node)
        : tree.IsXml ? tree.Node(node).ToHtml(XhtmlMarkupFormatter.Instance)
        : tree.Node(node).ToHtml();

    public override string Text() =>
        HasChildren
            ? ReadableText.Of(tree, node)
            : ReadableText.Collapse(attribute == PageTree.None ? tree.StringValue(node) : Get());

    public override string? Attr(string name) => FindAttribute(name)?.Get();

    internal override NodeSelector? AsMarkup(bool includeAttributes = false) =>
        includeAttributes || attribute == PageTree.None ? this : null;

    internal override JsonNode? AsJson() => JsonText.Parse(HasChildren ? tree.StringValue(node) : Get());

    private string? OwnLink(int element) =>
        tree.Element(element)?.GetAttribute("href") ?? tree.Element(element)?.GetAttribute("src");

    private string? LinkInside(string name) =>
        Enumerable
            .Range(node, tree.End(node) - node)
            .Select(inner => tree.Name(inner) is "use" or "script" ? null : tree.Element(inner)?.GetAttribute(name))
            .FirstOrDefault(link => link is not null);
}
