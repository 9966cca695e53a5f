using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>What an element's own attributes say about how it is shown. Style sheets are not read.</summary>
internal static partial class Visibility
{
    /// <summary>True for an element that cannot be seen.</summary>
    public static bool IsHidden(PageTree tree, int element) =>
        !tree.IsXml && (tree.Attribute(element, "hidden") is not null || HasStyle(tree, element, Invisible()));

    /// <summary>True for a hidden element that leaves no gap either.</summary>
    public static bool TakesNoRoom(PageTree tree, int element) =>
        tree.Attribute(element, "hidden") is not null || HasStyle(tree, element, NotDisplayed());

    public static bool IsStruckOut(PageTree tree, int element) =>
        !tree.IsXml && (tree.Name(element) is "s" or "del" or "strike" || HasStyle(tree, element, LineThrough()));

    private static bool HasStyle(PageTree tree, int element, Regex declaration) =>
        tree.Attribute(element, "style") is { } style && declaration.IsMatch(style);

    [GeneratedRegex(@"(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))", RegexOptions.IgnoreCase)]
    private static partial Regex Invisible();

    [GeneratedRegex(@"(?<![\w-])display\s*:\s*none", RegexOptions.IgnoreCase)]
    private static partial Regex NotDisplayed();

    [GeneratedRegex("line-through", RegexOptions.IgnoreCase)]
    private static partial Regex LineThrough();
}
