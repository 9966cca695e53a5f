using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>What becomes of the white space in an element's text.</summary>
internal enum WhiteSpace
{
    Collapsed,
    KeepsLineBreaks,
    Kept,
}

/// <summary>How a browser lays out an element, going by its name and its inline style.</summary>
internal static partial class Layout
{
    /// <summary>False for an element whose content is code, data or a fallback, and so is not shown.</summary>
    public static bool IsRendered(PageTree tree, string name) =>
        ReadableText.HoldsText(tree, name)
        && (
            tree.IsXml
            || name
                is not (
                    "head"
                    or "title"
                    or "template"
                    or "iframe"
                    or "noframes"
                    or "noembed"
                    or "video"
                    or "audio"
                    or "canvas"
                    or "textarea"
                    or "datalist"
                    or "rp"
                    or "desc"
                    or "metadata"
                    or "annotation"
                )
        );

    /// <summary>In XML, every element is a block but for XHTML's inline ones.</summary>
    public static bool IsBlock(PageTree tree, string name) =>
        tree.IsXml
            ? name is not ("a" or "b" or "i" or "em" or "strong" or "span" or "code" or "sub" or "sup" or "img")
            : ReadableText.IsBlock(name) || IsPreformatted(name);

    public static bool IsPreformatted(string? name) => name is "pre" or "listing" or "xmp" or "plaintext";

    /// <summary>1 to 6 for a heading, and 0 for anything else.</summary>
    public static int HeadingLevel(string? name) => name is ['h', >= '1' and <= '6' and var level] ? level - '0' : 0;

    /// <summary>What holds within an element, given what holds around it.</summary>
    public static WhiteSpace WhiteSpaceIn(PageTree tree, int element, WhiteSpace inherited)
    {
        if (tree.Attribute(element, "style") is { } style && Declaration().Match(style) is { Success: true } declared)
        {
            return declared.Groups[1].Value.ToLowerInvariant() switch
            {
                "normal" or "nowrap" => WhiteSpace.Collapsed,
                "pre-line" => WhiteSpace.KeepsLineBreaks,
                _ => WhiteSpace.Kept,
            };
        }

        return IsPreformatted(tree.Name(element)) || tree.Name(element) == "textarea" ? WhiteSpace.Kept : inherited;
    }

    /// <summary>What holds within a node. XML has no line break but the one in its text.</summary>
    public static WhiteSpace WhiteSpaceIn(PageTree tree, int node)
    {
        if (tree.IsXml && !tree.ChildElements(node).Any())
            return WhiteSpace.KeepsLineBreaks;
        return node > 0 ? WhiteSpaceIn(tree, node, WhiteSpaceIn(tree, tree.Parent(node))) : WhiteSpace.Collapsed;
    }

    [GeneratedRegex(@"white-space\s*:\s*(normal|nowrap|pre-line|pre|break-spaces)", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();
}
