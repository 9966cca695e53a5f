using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// A CSS query. Its combinators are walked here, so that it stays within the element that it is asked of and can match
/// that element too, as in Scrapy.
/// </summary>
internal sealed class CssQuery(string text, List<CssPath> paths) : Query(text)
{
    public static Query Compile(string text) =>
        TryCompile(text) ?? throw new QueryException($"Bad CSS query \"{text}\".{Advice(text)}");

    public static CssQuery? TryCompile(string text) =>
        CssSplitter.Split(text) is { } paths ? new CssQuery(text, paths) : null;

    /// <summary>What to write in place of a habit from another tool, with a leading space.</summary>
    public static string Advice(string text) =>
        text.TrimStart() is ['/', ..] or ['.', '/', ..] ? " It looks like XPath: use XPath(...)."
        : Regex.IsMatch(text, @":(first|last|eq|gt|lt|even|odd)\b(?!-)")
            ? " That is jQuery's: write :first-child, :last-child or :nth-child(n)."
        : text.Contains("::") ? " A query may end in ::text or ::attr(name)."
        : "";

    public override void Select(Selector scope, List<Selector> matches)
    {
        if (scope.AsMarkup() is not { } root)
            return;
        if (paths.Count == 1)
        {
            Select(paths[0], root, matches);
            return;
        }
        var all = new List<Selector>();
        foreach (var path in paths)
            Select(path, root, all);
        matches.AddRange(
            all.DistinctBy(match => (match.Node, match.Attribute)).OrderBy(match => (match.Node, match.Attribute))
        );
    }

    private static void Select(CssPath path, NodeSelector root, List<Selector> matches)
    {
        var tree = root.Tree;
        List<int> nodes = [root.Node];
        foreach (var step in path.Steps)
            nodes = Walk(step, nodes, root);

        if (path.SelectsText)
        {
            foreach (
                var node in Walk(new CssStep(path.IsDeep ? ' ' : '>', null, [], null) { IsForText = true }, nodes, root)
            )
                matches.Add(root.At(node));
            return;
        }
        if (path.IsDeep)
            nodes = Subtrees(tree, nodes, includeRoots: true, node => tree.Name(node) is not null);
        foreach (var node in nodes)
        {
            if (path.Attribute is null)
                matches.Add(root.At(node));
            else if (root.At(node).FindAttribute(path.Attribute) is { } attribute)
                matches.Add(attribute);
        }
    }

    private static List<int> Walk(CssStep step, List<int> from, NodeSelector root)
    {
        var tree = root.Tree;
        bool Matches(int node) => step.Matches(tree, node, root.Node);

        if (step.Combinator is CssStep.SelfOrDescendant or ' ')
            return Subtrees(tree, from, step.Combinator == CssStep.SelfOrDescendant, Matches);

        var found = new List<int>();
        var parentsWalked = new HashSet<int>();
        foreach (var node in from)
        {
            if (step.Combinator == '~' && !parentsWalked.Add(tree.Parent(node)))
                continue;
            var next = step.Combinator == '>' ? tree.FirstChild(node) : tree.NextElement(node);
            for (; next != PageTree.None; next = step.Combinator == '+' ? PageTree.None : tree.NextSibling(next))
            {
                if (Matches(next))
                    found.Add(next);
            }
        }
        found.Sort();
        return found;
    }

    private static List<int> Subtrees(PageTree tree, List<int> roots, bool includeRoots, Func<int, bool> matches)
    {
        var found = new List<int>();
        var node = 0;
        foreach (var root in roots)
        {
            for (node = Math.Max(node, includeRoots ? root : root + 1); node < tree.End(root); node++)
            {
                if (matches(node))
                    found.Add(node);
            }
        }
        return found;
    }
}

/// <summary>
/// One of a query's comma-separated parts. It is deep if a space stands before its ::text or ::attr().
/// </summary>
internal sealed record CssPath(List<CssStep> Steps, bool SelectsText, string? Attribute, bool IsDeep);
