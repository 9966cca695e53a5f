using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Queries;

/// <summary>The elements that a query must match when it is asked of a page or of a line. There may be none.</summary>
/// <param name="Scope">The page's root, or the line.</param>
/// <param name="Elements">Nodes of the scope's tree, in document order.</param>
internal sealed record QueryTarget(NodeSelector Scope, IReadOnlyList<int> Elements)
{
    /// <summary>Further elements that the query may match, such as a second link to the same page.</summary>
    public Func<int, bool>? Tolerates { get; init; }

    public PageTree Tree => Scope.Tree;

    public static QueryTarget OnPage(Response page, IReadOnlyList<int> elements) =>
        new(new NodeSelector(page, page.Tree, 0), elements);
}
