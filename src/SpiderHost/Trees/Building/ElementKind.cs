using AngleSharp;
using AngleSharp.Dom;
using AngleSharp.Html.Construction;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Mathml.Dom;
using AngleSharp.Svg.Dom;
using SpiderHost.Text;

namespace SpiderHost.Trees.Building;

/// <summary>How the parser treats the elements of one name. That is read from an element of AngleSharp's own.</summary>
internal sealed record ElementKind(string Name, string Namespace, NodeFlags Flags)
{
    private static readonly Document Blank = (Document)new HtmlParser().ParseDocument("");

    public static BoundedCache<string, ElementKind> Html { get; } = new(Of<HtmlElement>);

    public static BoundedCache<string, ElementKind> Svg { get; } = new(Of<SvgElement>);

    public static BoundedCache<string, ElementKind> Math { get; } = new(Of<MathElement>);

    private static ElementKind Of<TElement>(string name)
        where TElement : Element
    {
        // These two change the tree in ways of their own.
        if (name is "frameset" or "selectedcontent")
            throw new NeedsDomException();
        lock (Blank)
        {
            var element = Blank.Context.GetFactory<IElementFactory<Document, TElement>>().Create(Blank, name);
            return new ElementKind(element.LocalName, element.NamespaceUri ?? "", ((IConstructableNode)element).Flags);
        }
    }
}
