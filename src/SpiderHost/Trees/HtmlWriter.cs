using System.Buffers;
using System.Text;
using AngleSharp;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;
using AngleSharp.Xhtml;

namespace SpiderHost.Trees;

/// <summary>Writes a node as HTML, to the letter as AngleSharp does.</summary>
internal static class HtmlWriter
{
    private static readonly SearchValues<char> EscapedInText = SearchValues.Create("&<>\u00A0");
    private static readonly SearchValues<char> EscapedInAttributes = SearchValues.Create("&<>\u00A0\"");

    public static string Outer(PageTree tree, int node)
    {
        // The tree has no doctype, and none of XML's namespaces.
        if (tree.IsXml)
            return tree.Dom.Node(node).ToHtml(XhtmlMarkupFormatter.Instance);

        if (tree.Kind(node) is NodeType.Document or NodeType.ProcessingInstruction)
            return tree.Dom.Node(node).ToHtml();

        var html = new StringBuilder();
        Write(html, tree, node, stackalloc char[512]);
        return html.ToString();
    }

    public static string Inner(PageTree tree, int element)
    {
        var html = new StringBuilder();
        WriteChildren(html, tree, element, stackalloc char[512]);
        return html.ToString();
    }

    private static void Write(StringBuilder html, PageTree tree, int node, Span<char> buffer)
    {
        if (tree.Name(node) is { } name)
            WriteElement(html, tree, node, tree.Prefix(node) is { } prefix ? $"{prefix}:{name}" : name, buffer);
        else if (!tree.IsText(node))
            html.Append("<!--").Append(tree.Content(node, buffer)).Append("-->");
        else if (tree.HasFlag(tree.Parent(node), NodeFlags.LiteralText))
            html.Append(tree.Content(node, buffer));
        else
            WriteEscaped(html, tree.Content(node, buffer), EscapedInText);
    }

    private static void WriteElement(StringBuilder html, PageTree tree, int node, string name, Span<char> buffer)
    {
        html.Append('<').Append(name);
        for (var attribute = 0; attribute < tree.AttributeCount(node); attribute++)
        {
            html.Append(' ').Append(tree.WrittenAttributeName(node, attribute)).Append("=\"");
            WriteEscaped(html, tree.AttributeValue(node, attribute, buffer), EscapedInAttributes);
            html.Append('"');
        }

        html.Append('>');

        // A parser drops a line break straight after <pre> or <textarea>, so it is given one to drop.
        var startsWithText = tree.FirstChild(node) != PageTree.None && tree.IsText(node + 1);
        if (
            tree.HasFlag(node, NodeFlags.LineTolerance)
            && startsWithText
            && tree.Content(node + 1, buffer) is ['\n', ..]
        )
            html.Append('\n');

        if (name == "template")
            html.Append(
                tree.Templates?.GetValueOrDefault(node)
                    ?? (tree.Dom.Node(node) as IHtmlTemplateElement)?.Content.ToHtml()
            );

        WriteChildren(html, tree, node, buffer);
        if (!tree.HasFlag(node, NodeFlags.SelfClosing))
            html.Append("</").Append(name).Append('>');
    }

    private static void WriteChildren(StringBuilder html, PageTree tree, int node, Span<char> buffer)
    {
        for (var child = node + 1; child < tree.End(node); child = tree.End(child))
            Write(html, tree, child, buffer);
    }

    private static void WriteEscaped(StringBuilder html, ReadOnlySpan<char> text, SearchValues<char> escaped)
    {
        while (text.IndexOfAny(escaped) is >= 0 and var at)
        {
            var reference = text[at] switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                _ => "&nbsp;",
            };
            html.Append(text[..at]).Append(reference);
            text = text[(at + 1)..];
        }

        html.Append(text);
    }
}
