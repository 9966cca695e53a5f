using AngleSharp;
using AngleSharp.Dom;
using AngleSharp.Html.Construction;
using AngleSharp.Html.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Mathml.Dom;
using AngleSharp.Svg.Dom;
using BitFaster.Caching.Lru;

namespace SpiderHost.Trees.Building;

/// <summary>How the parser treats the elements of one name. That is read from an element of AngleSharp's own.</summary>
internal sealed record ElementKind(string Name, string Namespace, NodeFlags Flags)
{
    private const int CacheCapacity = 2048;

    private static readonly Document Blank = (Document)new HtmlParser().ParseDocument("");

    private static readonly ConcurrentLru<string, ElementKind> HtmlCache = new(CacheCapacity);
    private static readonly ConcurrentLru<string, ElementKind> SvgCache = new(CacheCapacity);
    private static readonly ConcurrentLru<string, ElementKind> MathCache = new(CacheCapacity);

    public static ElementKind Html(string name) => HtmlCache.GetOrAdd(name, Of<HtmlElement>);

    public static ElementKind Svg(string name) => SvgCache.GetOrAdd(name, Of<SvgElement>);

    public static ElementKind Math(string name) => MathCache.GetOrAdd(name, Of<MathElement>);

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
