using System.Text;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>
/// Text as a reader sees it: white space collapsed, a space at breaks and block edges, no script or style.
/// </summary>
internal static class ReadableText
{
    private const int BufferLength = 128;

    /// <param name="tree">The page.</param>
    /// <param name="node">The element.</param>
    /// <param name="leavesOut">True for an element within it whose text is not wanted.</param>
    public static string Of(PageTree tree, int node, Func<PageTree, int, bool>? leavesOut = null)
    {
        if (tree.End(node) == node + 2 && tree.IsText(node + 1))
            return Collapse(tree.StringValue(node + 1));
        var text = new StringBuilder();
        Append(text, tree, node, leavesOut, stackalloc char[BufferLength]);
        return Finish(text);
    }

    /// <summary>The text without that of the hidden elements within it.</summary>
    public static string Visible(PageTree tree, int node) => Of(tree, node, Visibility.IsHidden);

    /// <summary>The text with a space kept at either end where there is one, for joining to its neighbours'.</summary>
    public static string WithEdges(PageTree tree, int node)
    {
        // Leading space is dropped only at the very start.
        var text = new StringBuilder(".");
        Append(text, tree, node, leavesOut: null, stackalloc char[BufferLength]);
        return text.ToString(1, text.Length - 1);
    }

    /// <summary>False for the elements whose content a browser does not show as text.</summary>
    public static bool HoldsText(PageTree tree, string name) =>
        tree.IsXml || name is not ("script" or "style" or "noscript");

    public static string Collapse(string value) =>
        IsCollapsed(value) ? value : Finish(Append(new StringBuilder(value.Length), value));

    private static void Append(
        StringBuilder text,
        PageTree tree,
        int node,
        Func<PageTree, int, bool>? leavesOut,
        Span<char> buffer
    )
    {
        for (var child = tree.FirstChild(node); child != PageTree.None; child = tree.NextSibling(child))
        {
            if (tree.IsText(child))
            {
                Append(text, tree.Content(child, buffer));
            }
            else if (tree.Name(child) is { } name && HoldsText(tree, name) && leavesOut?.Invoke(tree, child) != true)
            {
                var edge = tree.IsXml || IsBlock(name) ? " " : "";
                Append(Append(text, edge), tree, child, leavesOut, buffer);
                Append(text, edge);
            }
        }
    }

    private static StringBuilder Append(StringBuilder text, ReadOnlySpan<char> value)
    {
        var afterSpace = text.Length == 0 || text[^1] == ' ';

        // What needs no change is copied a run at a time.
        var start = 0;
        for (var at = 0; at < value.Length; at++)
        {
            var isSpace = char.IsWhiteSpace(value[at]);
            if (isSpace && (afterSpace || value[at] != ' '))
            {
                text.Append(value[start..at]).Append(afterSpace ? "" : " ");
                start = at + 1;
            }

            afterSpace = isSpace;
        }

        return text.Append(value[start..]);
    }

    private static bool IsCollapsed(string value)
    {
        var afterSpace = true;
        foreach (var each in value)
        {
            if (char.IsWhiteSpace(each) && (afterSpace || each != ' '))
                return false;
            afterSpace = each == ' ';
        }

        return !afterSpace;
    }

    private static string Finish(StringBuilder text) =>
        text.ToString(0, text.Length > 0 && text[^1] == ' ' ? text.Length - 1 : text.Length);

    public static bool IsBlock(string name) =>
        name
            is "br"
                or "p"
                or "div"
                or "li"
                or "td"
                or "th"
                or "tr"
                or "dt"
                or "dd"
                or "h1"
                or "h2"
                or "h3"
                or "h4"
                or "h5"
                or "h6"
                or "ul"
                or "ol"
                or "dl"
                or "table"
                or "caption"
                or "pre"
                or "hr"
                or "blockquote"
                or "address"
                or "article"
                or "aside"
                or "section"
                or "header"
                or "footer"
                or "main"
                or "nav"
                or "figure"
                or "figcaption"
                or "form"
                or "fieldset"
                or "legend"
                or "details"
                or "summary"
                or "dialog"
                or "center"
                or "menu"
                or "hgroup"
                or "search"
                or "option"
                or "optgroup"
                or "title"
                or "body";
}
