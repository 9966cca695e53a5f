using System.Net;
using System.Security;
using System.Text.RegularExpressions;
using System.Xml;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;

namespace SpiderHost.Trees;

/// <summary>Reads XML into the same kind of tree as HTML, so that one set of selectors serves both.</summary>
internal static partial class XmlTreeParser
{
    private static readonly XmlReaderSettings ReaderSettings = new()
    {
        DtdProcessing = DtdProcessing.Parse,
        XmlResolver = null,
        MaxCharactersFromEntities = 1_000_000,
        CheckCharacters = false,
    };

    /// <summary>Null if the text is not XML even with the usual slips of feeds mended.</summary>
    public static PageTree? TryParse(string xml) => TryRead(xml.TrimStart()) ?? TryRead(Mend(xml.TrimStart()));

    /// <summary>Null if the text is not a feed whose tags can be made to match.</summary>
    public static PageTree? TryRepairFeed(string xml) =>
        FeedRepair.Of(Mend(xml)) is { } repaired ? TryRead(repaired) : null;

    private static PageTree? TryRead(string xml)
    {
        try
        {
            return Read(xml);
        }
        catch (Exception error) when (error is XmlException or DomException)
        {
            return null;
        }
    }

    private static PageTree Read(string xml)
    {
        var document = new HtmlParser().ParseDocument("");
        document.RemoveChild(document.DocumentElement);
        using var reader = XmlReader.Create(new StringReader(xml), ReaderSettings);
        var parent = (Node)document;
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element:
                    if (reader.Depth >= HtmlTreeParser.TreeDepth)
                        throw new PageTooComplexException(
                            $"The XML nests its elements over {HtmlTreeParser.TreeDepth} deep."
                        );
                    var element = ReadElement(reader, document);
                    parent.AddNode(element);
                    parent = reader.IsEmptyElement ? parent : element;
                    break;
                case XmlNodeType.EndElement:
                    parent = (Node)((INode)parent).Parent!;
                    break;
                case XmlNodeType.Text
                or XmlNodeType.CDATA
                or XmlNodeType.Whitespace
                or XmlNodeType.SignificantWhitespace when reader.Depth > 0:
                    parent.AppendText(reader.Value);
                    break;
                case XmlNodeType.Comment:
                    parent.AddNode((Node)document.CreateComment(reader.Value));
                    break;
                case XmlNodeType.ProcessingInstruction:
                    parent.AddNode((Node)document.CreateProcessingInstruction(reader.Name, reader.Value));
                    break;
            }
        }
        return new PageDom(document, isXml: true).ToTree();
    }

    private static Element ReadElement(XmlReader reader, IDocument document)
    {
        var element = (Element)document.CreateElement(NullIfEmpty(reader.NamespaceURI), reader.Name);
        while (reader.MoveToNextAttribute())
            element.AddAttribute(
                new Attr(NullIfEmpty(reader.Prefix), reader.LocalName, reader.Value, NullIfEmpty(reader.NamespaceURI))
            );
        reader.MoveToElement();
        return element;
    }

    private static string? NullIfEmpty(string text) => text.Length == 0 ? null : text;

    private static string Mend(string xml) =>
        Slips()
            .Replace(xml, match => match.Value switch
                {
                    "<" => "&lt;",
                    ['<', ..] => match.Value,
                    ['&', ..] => SecurityElement.Escape(WebUtility.HtmlDecode(match.Value)),
                    _ => "",
                });

    // Bare ampersands and angle brackets, HTML's named entities and control characters. CDATA is matched only to be
    // left alone.
    [GeneratedRegex(
        @"<!\[CDATA\[.*?(?:\]\]>|\z)|<(?![\p{L}_/!?])|&(?:#?\w{1,32};)?|[\x00-\x08\x0B\x0C\x0E-\x1F]",
        RegexOptions.Singleline
    )]
    private static partial Regex Slips();
}
