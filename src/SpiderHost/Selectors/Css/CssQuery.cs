using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// A CSS query. Its combinators are walked here, so that it stays within the element that it is asked of and can match
/// that element too, as in Scrapy.
/// </summary>
internal sealed class CssQuery(string text, List<CssPath> paths) : Query(text)
{
    private static readonly CssStep OwnText = new('>', null, []) { IsForText = true };
    private static readonly CssStep TextWithin = OwnText with { Combinator = ' ' };
    private static readonly CssStep ElementsWithin = new(CssStep.SelfOrDescendant, null, []);

    public static Query Compile(string text) =>
        TryCompile(text) ?? throw new QueryException($"Bad CSS query \"{text}\".{Advice(text)}");

    public static CssQuery? TryCompile(string text) =>
        CssSplitter.Split(text) is { } paths ? new CssQuery(text, paths) : null;

    /// <summary>What to write in place of a habit from another tool, with a leading space.</summary>
    public static string Advice(string text)
    {
        if (text.TrimStart() is ['/', ..] or ['.', '/', ..])
            return " It looks like XPath: use XPath(...).";

        if (Regex.IsMatch(text, @":(first|last|eq|gt|lt|even|odd)\b(?!-)"))
            return " That is jQuery's: write :first-child, :last-child or :nth-child(n).";

        return text.Contains("::") ? " A query may end in ::text or ::attr(name)." : "";
    }

    public override List<Selector> Select(Selector scope)
    {
        if (scope.AsMarkup() is not { } root)
            return [];
        var matches = new List<Selector>();
        foreach (var path in paths)
            Select(path, root, matches);
        return paths.Count == 1 ? matches : InDocumentOrder(matches);
    }

    private static List<Selector> InDocumentOrder(List<Selector> matches) =>
        [.. matches.DistinctBy(match => (match.Node, match.Attribute)).OrderBy(match => (match.Node, match.Attribute))];

    private static void Select(CssPath path, NodeSelector root, List<Selector> matches)
    {
        var nodes = path.Walk(root.Tree, root.Node);
        if (path.SelectsText)
            nodes = (path.IsDeep ? TextWithin : OwnText).Walk(root.Tree, nodes, root.Node);
        else if (path.IsDeep)
            nodes = ElementsWithin.Walk(root.Tree, nodes, root.Node);

        foreach (var node in nodes)
        {
            if (path.Attribute is null)
                matches.Add(root.At(node));
            else if (root.Tree.FindAttribute(node, path.Attribute) is not PageTree.None and var attribute)
                matches.Add(root.At(node, attribute));
        }
    }
}
