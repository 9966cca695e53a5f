using System.Text;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>Lays text out as the HTML standard's innerText does, for a page with no style sheet.</summary>
internal sealed class InnerText(PageTree tree)
{
    private readonly StringBuilder _text = new();

    // Breaks and spaces are written only when text follows, so that those which meet count once.
    private int _pendingBreaks;
    private bool _hasPendingSpace;

    public static string Of(PageTree tree, int node)
    {
        var layout = new InnerText(tree);
        layout.WriteChildren(node, Layout.WhiteSpaceIn(tree, node));
        return layout._text.ToString().TrimStart('\n').TrimEnd();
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

    private void WriteElement(int element, string name, WhiteSpace whiteSpace)
    {
        switch (name)
        {
            case "br":
                WriteSeparator('\n');
                break;
            case "td" or "th":
                var breaksBefore = _pendingBreaks;
                var lengthBefore = _text.Length;
                WriteChildren(element, whiteSpace);
                _pendingBreaks = _text.Length == lengthBefore ? breaksBefore : _pendingBreaks;

                // A cell that ends in a block has a line of its own.
                if (tree.NextElement(element) != PageTree.None && (_pendingBreaks == 0 || _text.Length == lengthBefore))
                    WriteSeparator('\t');
                break;
            default:
                var breaks =
                    name == "p" ? 2
                    : Layout.IsBlock(tree, name) ? 1
                    : 0;
                _pendingBreaks = Math.Max(_pendingBreaks, breaks);
                WriteChildren(element, whiteSpace);
                _pendingBreaks = Math.Max(_pendingBreaks, breaks);
                break;
        }
    }

    private void WriteText(ReadOnlySpan<char> text, WhiteSpace whiteSpace)
    {
        foreach (var character in text)
        {
            if (character == '\n' && whiteSpace != WhiteSpace.Collapsed)
                WriteSeparator('\n');
            else if (character is ' ' or '\t' or '\n' or '\r' or '\f' && whiteSpace != WhiteSpace.Kept)
                _hasPendingSpace = true;
            else
                Write(character);
        }
    }

    private void WriteSeparator(char separator)
    {
        _hasPendingSpace = false;
        Write(separator);
    }

    private void Write(char character)
    {
        if (_pendingBreaks > 0 && _text.Length > 0)
            _text.Append('\n', _pendingBreaks);
        else if (_hasPendingSpace && _text.Length > 0 && _text[^1] is not ('\n' or '\t'))
            _text.Append(' ');
        (_pendingBreaks, _hasPendingSpace) = (0, false);
        _text.Append(character);
    }
}
