using System.Text.RegularExpressions;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>Tells the matches that are markup from those that are plain text.</summary>
internal static partial class MatchMarkup
{
    /// <summary>
    /// The element that a match stands for, or null for plain text. APIs and feeds carry HTML in strings, so a JSON
    /// string or the text of an XML element is parsed if it has tags.
    /// </summary>
    public static NodeSelector? Of(Selector match) =>
        match switch
        {
            PageSelector => match.AsMarkup(),
            JsonSelector => ParseIfHtml(match, match.Get()),
            NodeSelector { Attribute: not PageTree.None } or not NodeSelector => null,
            NodeSelector { Tree: { IsXml: true } tree } node when !tree.ChildElements(node.Node).Any() => ParseIfHtml(
                match,
                tree.StringValue(node.Node)
            ) ?? IfElement(node),
            NodeSelector node => IfElement(node),
        };

    private static NodeSelector? IfElement(NodeSelector match) => match.Tree.IsText(match.Node) ? null : match;

    private static NodeSelector? ParseIfHtml(Selector match, string text) =>
        Tag().IsMatch(text) ? new NodeSelector(match.Page, PageParser.Parse($"<body>{text}"), 0) : null;

    // A lone "<script>" or "List<int>" is more likely to be text.
    [GeneratedRegex(@"</[a-z][a-z0-9]*>|<(?:br|hr|p)\s?/?>|<img\s", RegexOptions.IgnoreCase)]
    private static partial Regex Tag();
}
