using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Sites;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>Reads the values of a page in the way that a query read its matches.</summary>
/// <param name="ReadsLinks">An element stands for its URL.</param>
/// <param name="Suffix">What the query read of an element, if not its whole text.</param>
internal sealed record ValueReader(bool ReadsLinks, string Suffix)
{
    private const int MaxElements = 20_000;

    // Reading every element's text takes time by its depth, so the total is limited too.
    private const int MaxCharacters = 8_000_000;

    /// <summary>An element with a longer text than this is passed over.</summary>
    public int MaxLength { get; init; } = int.MaxValue;

    /// <summary>Only whole elements are wanted, as lines are.</summary>
    public bool WantsElements { get; init; }

    public static ValueReader For(QueryRole role, Selector? match)
    {
        var isLink = role is QueryRole.Link or QueryRole.NextLink;
        var suffix = match switch
        {
            NodeSelector { Attribute: not PageTree.None } node
                when !isLink || node.Tree.AttributeName(node.Node, node.Attribute) is not ("href" or "src") =>
                $"::attr({node.Tree.AttributeName(node.Node, node.Attribute)})",
            NodeSelector { Attribute: PageTree.None, Name: null } => PageValue.OwnText,
            _ => "",
        };
        // An image has nothing else to be read for.
        var hasOnlyLink =
            role == QueryRole.Value && match is NodeSelector { Name: not null, FieldValue: "", LinkText.Length: > 0 };
        return new(suffix.Length == 0 && (isLink || hasOnlyLink), suffix)
        {
            WantsElements = role is QueryRole.Lines or QueryRole.Block,
        };
    }

    /// <summary>The places of a query's matches, less the empty ones.</summary>
    public List<PageValue> Of(NodeSelector scope, IEnumerable<Selector> matches, int scopeIndex = 0) =>
        [
            .. matches
                .Take(MaxElements)
                .Select(match => Of(scope, match, scopeIndex))
                .OfType<PageValue>()
                .DistinctBy(value => value.Element),
        ];

    /// <summary>Every place from a scope up to a node.</summary>
    public IEnumerable<PageValue> Within(NodeSelector scope, int end, int scopeIndex)
    {
        var (tree, outline, elements, characters) = (scope.Tree, Outline.Of(scope.Tree), 0, 0L);
        for (var node = scope.Node; node < end && elements < MaxElements && characters < MaxCharacters; node++)
        {
            if (tree.Name(node) is null or "html" or "body")
                continue;
            foreach (
                var suffix in SuffixesFor(tree, node)
                    .Where(suffix =>
                        suffix.Length > PageValue.OwnText.Length || ReadsLinks || outline.Text(node) <= MaxLength
                    )
            )
            {
                if (Read(scope, node, suffix, scopeIndex) is not { } value)
                    continue;
                (elements, characters) = (elements + 1, characters + value.Text.Length);
                yield return value;
            }
        }
    }

    private IEnumerable<string> SuffixesFor(PageTree tree, int element)
    {
        if (ReadsLinks)
        {
            if (
                tree.FindAttribute(element, "href") != PageTree.None
                || tree.FindAttribute(element, "src") != PageTree.None
                || tree.Name(element) == "img"
                || tree.IsXml
            )
                yield return "";
            yield break;
        }
        var outline = Outline.Of(tree);
        if (outline.Text(element) > 0)
        {
            var isAllOwn = outline.OwnText(element) == outline.Text(element);
            yield return isAllOwn && Suffix == PageValue.OwnText ? Suffix : "";
            if (!isAllOwn && !WantsElements && outline.OwnText(element) > 0)
                yield return PageValue.OwnText;
        }
        for (
            var index = 0;
            Suffix.Length > PageValue.OwnText.Length && index < Math.Min(tree.AttributeCount(element), 12);
            index++
        )
        {
            if (
                tree.AttributeName(element, index) is var name
                && CssText.IsPlainName(name)
                && (name is not ("class" or "style") || Suffix == $"::attr({name})")
            )
                yield return $"::attr({name})";
        }
    }

    private PageValue? Of(NodeSelector scope, Selector match, int scopeIndex)
    {
        if (match is not NodeSelector node)
        {
            // What follows an inline label is no node, so it is looked up by its text.
            var key = ValueText.Key(match.Text());
            return (this with { MaxLength = (2 * key.Length) + 200 })
                .Within(scope, scope.Tree.End(scope.Node), scopeIndex)
                .FirstOrDefault(value => value.Key == key);
        }
        if (node.Tree != scope.Tree || node.Node == 0)
            return null;
        if (node.Attribute != PageTree.None)
            return Read(
                scope,
                node.Node,
                ReadsLinks ? "" : $"::attr({node.Tree.AttributeName(node.Node, node.Attribute)})",
                scopeIndex
            );
        return node.Name is null
            ? Read(scope, node.Tree.Parent(node.Node), PageValue.OwnText, scopeIndex)
            : Read(scope, node.Node, "", scopeIndex);
    }

    private PageValue? Read(NodeSelector scope, int element, string suffix, int scopeIndex)
    {
        var text = suffix switch
        {
            "" when ReadsLinks => Sites.Links.LinkReader.Of(scope.At(element)) is { } link
            && !scope.Page.StaysOnPage(link)
                ? scope.Page.UrlJoin(link) ?? link
                : null,
            "" => scope.At(element).Text() is { Length: > 0 } shown ? shown : scope.Tree.StringValue(element).Trim(),
            PageValue.OwnText => ReadableText.Collapse(string.Join(' ', OwnTexts(scope.Tree, element))),
            _ => scope.Tree.Attribute(element, suffix["::attr(".Length..^1])?.Trim(),
        };
        return text is { Length: > 0 } && element > 0
            ? new(scope, element, suffix, text) { ScopeIndex = scopeIndex }
            : null;
    }

    private static IEnumerable<string> OwnTexts(PageTree tree, int element)
    {
        for (var child = tree.FirstChild(element); child != PageTree.None; child = tree.NextSibling(child))
        {
            if (tree.IsText(child))
                yield return tree.StringValue(child);
        }
    }
}
