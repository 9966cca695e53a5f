using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>Leaves parts out of matches. Each is copied, so that other queries still see the whole page.</summary>
internal static class Pruning
{
    public static Query Compile(string query) =>
        Query.Any(query) is not JsonQuery and var compiled
            ? compiled
            : throw new QueryException(
                $"Bad query \"{query}\": Without leaves out elements, so it takes CSS or XPath."
            );

    public static List<Selector> Without(IEnumerable<Selector> matches, Query query) =>
        matches
            .Select(match =>
            {
                if (MatchMarkup.Of(match) is not { } markup)
                    return match;
                var unwanted = query
                    .Select(markup)
                    .Where(found => found.Attribute == PageTree.None)
                    .Select(found => found.Node)
                    .ToHashSet();
                return unwanted.Count == 0 ? markup : Prune(markup, unwanted.Contains);
            })
            .ToList();

    public static List<Selector> Visible(IEnumerable<Selector> matches) =>
        [
            .. matches
                .Where(match => match is not NodeSelector node || !IsWithinHidden(node.Tree, node.Node))
                .Select(match =>
                    MatchMarkup.Of(match) is { Tree: var tree } markup
                        ? Prune(markup, node => IsHidden(tree, node))
                        : match
                ),
        ];

    private static NodeSelector Prune(NodeSelector match, Func<int, bool> leavesOut)
    {
        var (tree, node) = match.Tree.Prune(match.Node, leavesOut);
        return new NodeSelector(match.Page, tree, node);
    }

    private static bool IsWithinHidden(PageTree tree, int node)
    {
        while (node > 0 && !IsHidden(tree, node))
            node = tree.Parent(node);
        return node > 0;
    }

    // A page that hides all of itself does so only until its script has run.
    private static bool IsHidden(PageTree tree, int node) =>
        tree.Name(node) is not ("html" or "body") && Visibility.IsHidden(tree, node);
}
