using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>Whether an element matches a simple selector. The scope is the node that the query was asked of.</summary>
internal delegate bool ElementTest(PageTree tree, int element, int scope);

/// <summary>A move along a combinator to the elements that have a name and pass some tests.</summary>
internal sealed record CssStep(char Combinator, string? Name, ElementTest[] Tests)
{
    public const char SelfOrDescendant = '\0';

    private const int LongWalk = 32;

    // -1 if a name of any length may match.
    private readonly int _nameLength = Name is null || Name.Contains(':') ? -1 : Name.Length;

    /// <summary>It goes to text nodes instead.</summary>
    public bool IsForText { get; init; }

    /// <summary>What it matches depends on the node that the query was asked of.</summary>
    public bool UsesScope { get; init; }

    public bool Matches(PageTree tree, int node, int scope)
    {
        if (IsForText || tree.Name(node) is not { } name)
            return IsForText && tree.IsText(node);

        if (tree.IsXml && tree.Prefix(node) is { } prefix)
            name = $"{prefix}:{name}";

        if (Name is not null && (Name.Length != name.Length || !Name.Equals(name, StringComparison.OrdinalIgnoreCase)))
            return false;

        foreach (var test in Tests)
        {
            if (!test(tree, node, scope))
                return false;
        }

        return true;
    }

    /// <summary>The nodes that this step leads to from some others. Both lists are in document order.</summary>
    public List<int> Walk(PageTree tree, List<int> from, int scope) =>
        Combinator switch
        {
            SelfOrDescendant or ' ' => WalkDown(tree, from, scope),
            '~' when from is [> 0 and var node] && !UsesScope && tree.End(tree.Parent(node)) - node > LongWalk =>
                LaterSiblings(tree, node, scope),
            _ => WalkAlong(tree, from, scope),
        };

    // Most nodes are ruled out by this alone, which is small enough to be inlined.
    private bool MayMatch(string? name) => name is null ? IsForText : _nameLength < 0 || name.Length == _nameLength;

    private List<int> WalkDown(PageTree tree, List<int> from, int scope)
    {
        var found = new List<int>();
        var node = 0;
        foreach (var root in from)
        {
            var end = tree.End(root);
            for (node = Math.Max(node, Combinator == SelfOrDescendant ? root : root + 1); node < end; node++)
            {
                if (MayMatch(tree.Name(node)) && Matches(tree, node, scope))
                    found.Add(node);
            }
        }

        return found;
    }

    // Each line of a long page has much the same later siblings, so those that match are listed once for their parent.
    private List<int> LaterSiblings(PageTree tree, int node, int scope)
    {
        var parent = tree.Parent(node);
        if (tree.Cache.Find<List<int>>(this, parent) is not { } all)
        {
            all = (this with { Combinator = '>' }).WalkAlong(tree, [parent], scope);
            tree.Cache.Add(this, parent, all, all.Count);
        }

        var at = all.BinarySearch(node);
        return all[(at < 0 ? ~at : at + 1)..];
    }

    private List<int> WalkAlong(PageTree tree, List<int> from, int scope)
    {
        var found = new List<int>();
        var parentsWalked = Combinator == '~' ? new HashSet<int>() : null;
        foreach (var node in from)
        {
            if (parentsWalked?.Add(tree.Parent(node)) == false)
                continue;

            var next = Combinator == '>' ? tree.FirstChild(node) : tree.NextElement(node);
            for (; next != PageTree.None; next = Combinator == '+' ? PageTree.None : tree.NextSibling(next))
            {
                if (Matches(tree, next, scope))
                    found.Add(next);
            }
        }

        if (from.Count > 1)
            found.Sort();

        return found;
    }
}

/// <summary>
/// One of a query's comma-separated parts. It is deep if a space stands before its ::text or ::attr().
/// </summary>
internal sealed record CssPath(List<CssStep> Steps, bool SelectsText, string? Attribute, bool IsDeep)
{
    /// <summary>The elements that the steps lead to from a node.</summary>
    public List<int> Walk(PageTree tree, int scope)
    {
        List<int> nodes = [scope];
        foreach (var step in Steps)
            nodes = step.Walk(tree, nodes, scope);

        return nodes;
    }
}
