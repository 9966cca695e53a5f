using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Sites.Links;

/// <summary>The link that a field's match stands for, as the page wrote it.</summary>
internal static class LinkReader
{
    public static string? Of(Selector match)
    {
        if (match is NodeSelector { Name: not null } element)
            return element.Tree.IsXml ? OfXml(element) : OfHtml(element);
        if (IsNoLink(match) || match.LinkText is not { } link)
            return null;
        if (ImageSources.IsSourceSet(link))
            return ImageSources.LargestOf(link);

        // The query asked for an image's src, and got the placeholder.
        var isPlaceholder = link.StartsWith("data:", StringComparison.Ordinal);
        return
            isPlaceholder && match is NodeSelector { Tree: var tree } && ImageSources.IsEmbedded(tree.Name(match.Node))
            ? ImageSources.Of(tree, match.Node) ?? link
            : link;
    }

    /// <summary>Where the matches hold an Atom entry's page, leaves out the entry's other links.</summary>
    public static List<Selector> PreferPages(List<Selector> matches)
    {
        if (matches is not [NodeSelector { Tree: { IsXml: true } tree }, _, ..])
            return matches;
        var matched = matches.Select(match => match.Node).ToHashSet();
        return matches.FindAll(match =>
            match is not NodeSelector { Node: > 0 } node
            || node.Tree != tree
            || tree.Name(node.Node) != "link"
            || PageLinkOf(tree, tree.Parent(node.Node)) is var page && (page == node.Node || !matched.Contains(page))
        );
    }

    /// <summary>True for the values with which an API says that there is no link.</summary>
    private static bool IsNoLink(Selector match) => match is JsonSelector && match.Get() is "false" or "{}" or "[]";

    private static string? OfHtml(NodeSelector element)
    {
        var tree = element.Tree;
        if (tree.Attribute(element.Node, "href") is { } own)
            return PostBack.InHandlerOf(element, own) ?? own.Trim();
        var image = PageTree.None;
        for (var node = element.Node; node < tree.End(element.Node); node++)
        {
            if (tree.Name(node) is not (null or "use" or "script") && tree.Attribute(node, "href") is not null)
                return element.LinkText;

            // A picture's img comes last, after the sources for particular screens.
            if (
                ImageSources.IsEmbedded(tree.Name(node))
                && (image == PageTree.None || tree.Name(image) == "source" && tree.Name(node) == "img")
            )
                image = node;
        }
        return (image == PageTree.None ? null : ImageSources.Of(tree, image))
            ?? element.LinkText
            ?? PostBack.InHandlerOf(element, "#");
    }

    private static string? OfXml(NodeSelector element) =>
        element.Name is "entry" or "item" && PageLinkOf(element.Tree, element.Node) is not PageTree.None and var link
            ? element.At(link).LinkText
            : element.LinkText;

    // A link with no rel is an alternate one, and so is RSS's.
    private static int PageLinkOf(PageTree tree, int entry) =>
        tree.Name(entry) is "entry" or "item" or "feed" or "channel"
            ? tree.ChildElements(entry)
                .Where(child => tree.Name(child) == "link" && tree.Attribute(child, "rel") is null or "alternate")
                .OrderBy(link => tree.Attribute(link, "type")?.Contains("html") == false)
                .FirstOrDefault(PageTree.None)
            : PageTree.None;
}
