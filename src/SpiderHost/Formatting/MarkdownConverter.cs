using System.Globalization;
using SpiderHost.Selectors;
using SpiderHost.Sites.Links;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>Converts HTML to GitHub-style Markdown. It writes no HTML, so what Markdown lacks becomes text.</summary>
internal sealed class MarkdownConverter(PageTree tree, Response page)
{
    private const int MaxListNumber = 99_999_999;

    private readonly BlockWriter _blocks = new();
    private readonly InlineWriter _inline = new();
    private readonly MarkdownUrls _urls = new(page);
    private MarkdownList? _list;
    private bool _isInCode;

    /// <summary>A heading or a cell is being written, which can hold neither blocks nor line breaks.</summary>
    private bool _isInOneLine;

    public static string Convert(PageTree tree, int node, Response page)
    {
        var converter = new MarkdownConverter(tree, page);
        var whiteSpace = Layout.WhiteSpaceIn(tree, node);
        if (tree.Closest(node, "pre") != PageTree.None)
            return CodeBlock.Of(tree, node);
        converter.WriteElement(node, tree.Name(node) ?? "", whiteSpace);
        converter.EndParagraph();
        return converter._blocks.ToString();
    }

    /// <summary>Plain text as Markdown that shows the same text, with its line breaks.</summary>
    public static string FromText(string text)
    {
        var (blocks, inline) = (new BlockWriter(), new InlineWriter());
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (line.IsWhiteSpace())
                blocks.Write(inline.Finish());
            inline.Write(line, isCode: false);
            inline.WriteLineBreak();
        }

        blocks.Write(inline.Finish());
        return blocks.ToString();
    }

    private void WriteChildren(int node, WhiteSpace whiteSpace)
    {
        for (var child = node + 1; child < tree.End(node); child = tree.End(child))
        {
            if (tree.IsText(child))
                WriteText(tree.Content(child), whiteSpace);
            else if (tree.Name(child) is { } name && Layout.IsRendered(tree, name))
                WriteElement(child, name, Layout.WhiteSpaceIn(tree, child, whiteSpace));
        }
    }

    private void WriteText(ReadOnlySpan<char> text, WhiteSpace whiteSpace)
    {
        while (whiteSpace != WhiteSpace.Collapsed && text.IndexOf('\n') is >= 0 and var end)
        {
            _inline.Write(text[..end], _isInCode);
            WriteLineBreak();
            text = text[(end + 1)..];
        }

        _inline.Write(text, _isInCode);
    }

    private void WriteElement(int element, string name, WhiteSpace whiteSpace)
    {
        if (name == "br")
        {
            WriteLineBreak();
        }
        else if (!Layout.IsBlock(tree, name))
        {
            WriteInline(element, name, whiteSpace);
        }
        else if (_isInOneLine)
        {
            _inline.Write(" ", isCode: false);
            WriteChildren(element, whiteSpace);
            _inline.Write(" ", isCode: false);
        }
        else
        {
            EndParagraph();
            WriteBlock(element, name, whiteSpace);
            EndParagraph();
        }
    }

    private void WriteInline(int element, string name, WhiteSpace whiteSpace)
    {
        var wasInCode = _isInCode;
        _isInCode |= name is "code" or "kbd" or "samp" or "tt";
        if (name == "img")
            WriteImage(element);
        else if (name == "input" && _list is not null && _inline.IsEmpty && !_isInOneLine)
            WriteCheckbox(element);
        var isSpan = name == "a" ? TryStartLink(element) : TryStartEmphasis(name);
        WriteChildren(element, whiteSpace);
        if (isSpan)
            _inline.EndSpan();
        _isInCode = wasInCode;
    }

    private void WriteBlock(int element, string name, WhiteSpace whiteSpace)
    {
        switch (name)
        {
            case "ul" or "ol" or "menu":
                WriteList(element, whiteSpace);
                break;
            case "li" when _list is not null && _blocks.CanNest:
                var number = NumberIn(element, "value") ?? _list.NextNumber;
                _list.NextNumber = number + 1;
                _blocks.StartItem(_list, number);
                WriteContainer(element, whiteSpace);
                break;
            case "blockquote" when _blocks.CanNest:
                _blocks.StartQuote();
                WriteContainer(element, whiteSpace);
                break;
            case "hr" when !_blocks.IsEmpty && !_blocks.IsNested:
                _blocks.Write("---");
                break;
            case "table" when MarkdownTable.GridOf(tree, element) is { } grid:
                foreach (var caption in tree.ChildElements(element).Where(child => tree.Name(child) == "caption"))
                    WriteElement(caption, "caption", whiteSpace);
                _blocks.Write(MarkdownTable.Write(tree, grid, cell => OneLine(cell, isCell: true)));
                break;
            case var _ when Layout.IsPreformatted(name):
                _blocks.Write(CodeBlock.Of(tree, element));
                break;
            case var _ when Layout.HeadingLevel(name) is > 0 and var level:
                _blocks.Write(MarkdownEscapes.Heading(OneLine(element, isCell: false), level));
                break;
            default:
                WriteChildren(element, whiteSpace);
                break;
        }
    }

    private void WriteList(int element, WhiteSpace whiteSpace)
    {
        // Editors write a sublist after its item, where HTML wants it within.
        var outer = _list;
        var isSublist =
            outer is not null && tree.Name(tree.Parent(element)) is "ul" or "ol" && _blocks.TryReopenItem(outer);
        _list = new MarkdownList(tree.Name(element) == "ol", NumberIn(element, "start") ?? 1);
        if (isSublist)
            WriteContainer(element, whiteSpace);
        else
            WriteChildren(element, whiteSpace);
        _list = outer;
    }

    private void WriteContainer(int element, WhiteSpace whiteSpace)
    {
        WriteChildren(element, whiteSpace);
        EndParagraph();
        _blocks.End();
    }

    private void WriteImage(int image)
    {
        if (ImageSources.Of(tree, image) is not { Length: > 0 } source || _urls.OfImage(source) is not { } url)
            return;
        var description = MarkdownEscapes.Text(ReadableText.Collapse(tree.Attribute(image, "alt") ?? ""));
        _inline.WriteMarkup($"![{description}]({url})");
    }

    private void WriteCheckbox(int input)
    {
        var parent = tree.Parent(input);
        if (tree.Attribute(input, "type") != "checkbox" || tree.Name(parent) != "li" || _inline.IsInLink)
            return;
        _inline.WriteMarkup(tree.Attribute(input, "checked") is null ? "[ ]" : "[x]");
        _inline.Write(" ", isCode: false);
    }

    private void WriteLineBreak()
    {
        if (_isInOneLine)
            _inline.Write(" ", isCode: false);
        else if (_inline.EndsInLineBreak)
            EndParagraph();
        else
            _inline.WriteLineBreak();
    }

    private bool TryStartLink(int link)
    {
        var maxParts = Math.Max(1, tree.End(link) - link - 1);
        if (_inline.IsInLink || _urls.OfLink(tree.Attribute(link, "href"), maxParts) is not { } url)
            return false;
        _inline.StartLink(url);
        return true;
    }

    private bool TryStartEmphasis(string name)
    {
        var delimiter = name switch
        {
            "b" or "strong" => "**",
            "i" or "em" => "*",
            "s" or "del" or "strike" => "~~",
            _ => null,
        };
        if (delimiter is null || _isInCode || _inline.IsIn(delimiter))
            return false;
        _inline.StartEmphasis(delimiter);
        return true;
    }

    private string OneLine(int element, bool isCell)
    {
        _isInOneLine = true;
        WriteChildren(element, WhiteSpace.Collapsed);
        _isInOneLine = false;
        return _inline.Finish(isCell);
    }

    private void EndParagraph() => _blocks.Write(_inline.Finish());

    private int? NumberIn(int element, string attribute) =>
        int.TryParse(tree.Attribute(element, attribute), CultureInfo.InvariantCulture, out var number)
            ? Math.Clamp(number, 0, MaxListNumber)
            : null;
}
