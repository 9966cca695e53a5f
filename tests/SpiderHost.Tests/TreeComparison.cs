using System.Text;
using AngleSharp;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using SpiderHost.Trees;
using SpiderHost.Trees.Scanning;

namespace SpiderHost.Tests;

/// <summary>Holds a tree to the DOM that AngleSharp parses on its own.</summary>
internal static class TreeComparison
{
    /// <summary>False if the fast parser gives up. It throws if that parser's tree is not AngleSharp's.</summary>
    public static bool IsFastAndSame(byte[] html)
    {
        if (FastHtmlParser.TryParse(html, out _) is not { } tree)
            return false;

        Compare(tree, new HtmlParser().ParseDocument(Encoding.UTF8.GetString(html)));
        return true;
    }

    public static void Compare(PageTree tree, IDocument document)
    {
        var (expected, actual) = (new StringBuilder(), new StringBuilder());
        Describe(document, expected);
        Describe(tree, 0, actual);
        Assert.Equal(expected.ToString(), actual.ToString());
        Assert.Equal(document.DocumentElement.ToHtml(), HtmlWriter.Outer(tree, tree.ChildElements(0).Single()));
    }

    private static void Describe(INode node, StringBuilder text)
    {
        var element = node as IElement;
        text.Append(null, $"({node.NodeType} {element?.LocalName ?? (node as ICharacterData)?.Data}");
        foreach (var attribute in element?.Attributes.AsEnumerable() ?? [])
            text.Append(null, $" {attribute.Name}=[{attribute.Value}]");

        foreach (var child in node.ChildNodes.Where(child => child is not IDocumentType))
            Describe(child, text);

        text.Append(')');
    }

    private static void Describe(PageTree tree, int node, StringBuilder text)
    {
        text.Append(null, $"({tree.Kind(node)} {(node == 0 ? "" : tree.Name(node) ?? tree.Content(node))}");
        for (var attribute = 0; attribute < tree.AttributeCount(node); attribute++)
            text.Append(null, $" {tree.AttributeName(node, attribute)}=[{tree.AttributeValue(node, attribute)}]");

        for (
            int before = PageTree.None, child = tree.FirstChild(node);
            child != PageTree.None;
            (before, child) = (child, tree.NextSibling(child))
        )
        {
            Assert.True(tree.Parent(child) == node && tree.PreviousSibling(child) == before);
            Describe(tree, child, text);
        }

        text.Append(')');
    }
}
