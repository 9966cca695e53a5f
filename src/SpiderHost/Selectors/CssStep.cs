using AngleSharp.Css.Dom;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// A move along a combinator to the elements that have a name, pass some tests and match the rest.
/// Only the rest, which AngleSharp matches, needs the page's DOM.
/// </summary>
internal sealed record CssStep(char Combinator, string? Name, AttributeTest[] Tests, ISelector? Rest)
{
    public const char SelfOrDescendant = '\0';

    /// <summary>It goes to text nodes instead.</summary>
    public bool IsForText { get; init; }

    public bool Matches(PageTree tree, int node, int scope)
    {
        if (IsForText || tree.Name(node) is not { } name)
            return IsForText && tree.IsText(node);
        if (tree.IsXml && tree.Dom.Element(node)!.Prefix is { } prefix)
            name = $"{prefix}:{name}";
        if (Name?.Equals(name, StringComparison.OrdinalIgnoreCase) == false)
            return false;
        foreach (var test in Tests)
        {
            if (!test.Passes(tree, node))
                return false;
        }
        return Rest?.Match(tree.Dom.Element(node)!, tree.Dom.Element(scope) ?? tree.Dom.Document.DocumentElement)
            != false;
    }
}
