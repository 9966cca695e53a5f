using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>Makes the test for one of the selectors in :has().</summary>
internal static class HasTest
{
    public static ElementTest For(CssPath path, string written)
    {
        var (first, isOneStep) = (path.Steps[0], path.Steps.Count == 1);
        if (first.Combinator == CssStep.SelfOrDescendant && (isOneStep || !written.StartsWith('*')))
            return Within(PseudoClasses.InPage(path));

        if (isOneStep && first.Combinator != '~')
            return (tree, element, scope) => first.Walk(tree, [element], scope).Count > 0;

        return PseudoClasses.OncePerPage(tree => WalkBack(tree, path));
    }

    // As in AngleSharp, only the last element of :has(ul a) need be within the one that is tested.
    private static ElementTest Within(ElementTest test) =>
        (tree, element, scope) =>
        {
            for (var inner = element + 1; inner < tree.End(element); inner++)
            {
                if (tree.Name(inner) is not null && test(tree, inner, scope))
                    return true;
            }

            return false;
        };

    /// <summary>
    /// The nodes from which the path leads somewhere, found by going from its last step to its first.
    /// </summary>
    private static List<int> WalkBack(PageTree tree, CssPath path)
    {
        var nodes = Enumerable.Range(0, tree.End(0)).ToList();
        for (var index = path.Steps.Count - 1; index >= 0; index--)
        {
            var step = path.Steps[index];
            var repeats = step.Combinator is not ('>' or '+');
            int Back(int node) => step.Combinator is '+' or '~' ? tree.PreviousElement(node) : tree.Parent(node);
            var reached = new HashSet<int>();
            foreach (var node in nodes.Where(node => step.Matches(tree, node, 0)))
            {
                var from = Back(node);
                while (from != PageTree.None && reached.Add(from) && repeats)
                    from = Back(from);
            }

            nodes = [.. reached];
        }

        return nodes;
    }
}
