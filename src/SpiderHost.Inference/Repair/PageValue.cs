using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>
/// A place on a page that a query could read: an element's text, its own text, its link or an attribute.
/// </summary>
/// <param name="scope">The page or line that the query is asked of.</param>
/// <param name="element">The element.</param>
/// <param name="suffix">What follows the element's query to read the place, such as <c>::text</c>.</param>
/// <param name="text">What is read there.</param>
internal sealed class PageValue(NodeSelector scope, int element, string suffix, string text)
{
    public const string OwnText = "::text";

    public NodeSelector Scope => scope;

    public PageTree Tree => scope.Tree;

    public int Element => element;

    public string Suffix => suffix;

    public string Text => text;

    /// <summary>The number of its scope among those that are searched.</summary>
    public int ScopeIndex { get; init; }

    public string Name => Tree.Name(element)!;

    public string Key => field ??= ValueText.Key(text);

    public ValueShape Shape => field ??= new(text);

    /// <summary>
    /// What the page calls it: its column's title, or the short text just before it. Empty if nothing does.
    /// </summary>
    public string Label => field ??= ValueLabels.Of(Tree, element, isOwnText: suffix == OwnText);

    /// <summary>The same for elements that a template writes in one place, on any page.</summary>
    public string Signature => field ??= MarkupNames.SignatureOf(Tree, element, scope.Node) + suffix;

    public Dictionary<string, double> Names => field ??= MarkupNames.Around(Tree, element, scope.Node);

    /// <summary>The URL of the link that it is, lies in or consists of.</summary>
    public string? Link
    {
        get
        {
            var link = Tree.Closest(element, "a");
            if (
                link == PageTree.None
                && Outline.Of(Tree) is var outline
                && outline.LinkText(element) * 10 > outline.Text(element) * 7
            )
                link = Tree.NextNamed("a", element, Tree.End(element));
            return link == PageTree.None ? null : Tree.Attribute(link, "href");
        }
    }

    public bool Overlaps(PageValue other) =>
        Tree == other.Tree && (Tree.Holds(element, other.Element) || Tree.Holds(other.Element, element));
}
