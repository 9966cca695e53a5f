using System.Collections;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>The tests for the pseudo-classes that depend on the markup alone. For any other, each gives null.</summary>
internal static class PseudoClasses
{
    private static readonly ElementTest FirstOfType = new PositionTest(0, 1, isFromEnd: false, isByName: true).Passes;
    private static readonly ElementTest LastOfType = new PositionTest(0, 1, isFromEnd: true, isByName: true).Passes;

    public static ElementTest? Plain(string name) =>
        name switch
        {
            "first-child" => IsFirstChild,
            "last-child" => IsLastChild,
            "only-child" => Both(IsFirstChild, IsLastChild),
            "first-of-type" => FirstOfType,
            "last-of-type" => LastOfType,
            "only-of-type" => Both(FirstOfType, LastOfType),
            "empty" => IsEmpty,
            "root" => (tree, element, _) => tree.Parent(element) == 0,
            "scope" => (tree, element, scope) =>
                tree.Name(scope) is null ? tree.Parent(element) == 0 : element == scope,
            _ => null,
        };

    public static ElementTest Contains(string text) =>
        (tree, element, _) => tree.StringValue(element).Contains(text, StringComparison.Ordinal);

    public static ElementTest? WithSelectors(string name, string selectors) =>
        name switch
        {
            "is" or "where" or "matches" => AnyOf(selectors),
            "not" when AnyOf(selectors) is { } test => (tree, element, scope) => !test(tree, element, scope),
            "has" when PathsIn(selectors) is { } paths => Any([.. paths.Select(path => HasTest.For(path, selectors))]),
            _ => null,
        };

    /// <summary>Passes an element that a list of selectors matches in the page as a whole.</summary>
    public static ElementTest? AnyOf(string selectors) =>
        PathsIn(selectors) is { } paths
        && paths.TrueForAll(path => path.Steps[0].Combinator == CssStep.SelfOrDescendant)
            ? Any([.. paths.Select(InPage)])
            : null;

    public static ElementTest InPage(CssPath path) =>
        path.Steps is [var only] ? only.Matches : OncePerPage(tree => path.Walk(tree, 0));

    /// <summary>Passes the elements that a search finds, which is run once for each page.</summary>
    public static ElementTest OncePerPage(Func<PageTree, List<int>> search) =>
        (tree, element, _) =>
        {
            if (tree.Cache.Find<BitArray>(search) is { } known)
                return known[element];

            var found = new BitArray(tree.End(0));
            foreach (var node in search(tree))
                found[node] = true;

            return tree.Cache.Add(search, 0, found, found.Length / 32)[element];
        };

    // Within brackets, :scope has meanings of its own, which are left to AngleSharp.
    private static List<CssPath>? PathsIn(string selectors)
    {
        if (selectors.Contains(":scope", StringComparison.OrdinalIgnoreCase))
            return null;

        var paths = CssSplitter.Split(selectors);
        return paths?.TrueForAll(path => path is { SelectsText: false, Attribute: null }) == true ? paths : null;
    }

    private static ElementTest Both(ElementTest first, ElementTest second) =>
        (tree, element, scope) => first(tree, element, scope) && second(tree, element, scope);

    private static ElementTest Any(ElementTest[] tests) =>
        (tree, element, scope) =>
        {
            foreach (var test in tests)
            {
                if (test(tree, element, scope))
                    return true;
            }

            return false;
        };

    // As in AngleSharp, the root element is not a child.
    private static bool IsFirstChild(PageTree tree, int element, int _) =>
        tree.Parent(element) != 0 && tree.PreviousElement(element) == PageTree.None;

    private static bool IsLastChild(PageTree tree, int element, int _) =>
        tree.Parent(element) != 0 && tree.NextElement(element) == PageTree.None;

    private static bool IsEmpty(PageTree tree, int element, int _)
    {
        for (var child = element + 1; child < tree.End(element); child++)
        {
            if (tree.Name(child) is not null || (tree.IsText(child) && !tree.Content(child).IsEmpty))
                return false;
        }

        return true;
    }
}
