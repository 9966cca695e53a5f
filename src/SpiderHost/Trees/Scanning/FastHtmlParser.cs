using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

/// <summary>
/// Builds from a page's bytes the tree that AngleSharp would build. It follows the HTML standard's insertion modes, as
/// AngleSharp reads them, and gives up at whatever would move a node or is rare.
/// </summary>
internal sealed partial class FastHtmlParser
{
    private readonly TreeBuilder _tree;
    private readonly HtmlScanner _scanner;
    private readonly OpenElements _open;
    private readonly FormattingElements _formatting;

    // Nodes that stand after the head or the body. They wait, because more may yet go into those.
    private readonly List<WaitingNode> _waiting = [];
    private Mode _mode;
    private Slice? _doctype;
    private bool _skipsLineBreak;

    private FastHtmlParser(TreeBuilder tree)
    {
        _tree = tree;
        _scanner = new HtmlScanner(tree);
        _open = new OpenElements(tree);
        _formatting = new FormattingElements(tree, _open);
    }

    private enum Mode
    {
        BeforeHtml,
        BeforeHead,
        InHead,
        InHeadNoScript,
        AfterHead,
        InBody,
        InCell,
        InCaption,
        InTable,
        InColumnGroup,
        InTableBody,
        InRow,
        InSelect,
        InSelectInTable,
        InTemplate,
        AfterBody,
        AfterHtml,
    }

    /// <summary>Within SVG, but not in one of its elements that hold HTML, such as foreignObject.</summary>
    private bool IsInDrawing => _open.IsInSvg && !_open.Current.Kind.Has(NodeFlags.HtmlTip);

    /// <summary>Null if the page needs AngleSharp's parser; the obstacle then says why.</summary>
    public static PageTree? TryParse(ReadOnlyMemory<byte> html, out string? obstacle)
    {
        using var tree = new TreeBuilder(html, Math.Min(html.Length / 16, 1 << 16));
        try
        {
            if (HasNonText(html.Span))
                throw new UnusualHtmlException("a character that is not text");

            new FastHtmlParser(tree).Run(html.Span, maxNodes: 1000 + (html.Length / 2));
            obstacle = null;
            return tree.Finish(scannedHtml: html);
        }
        catch (UnusualHtmlException unusual)
        {
            obstacle = unusual.Message;
            return null;
        }
    }

    // AngleSharp takes U+FFFF for the end of the page. Its first byte is rare, so one search mostly serves for both.
    private static bool HasNonText(ReadOnlySpan<byte> html) =>
        html.IndexOfAny((byte)0, (byte)0xEF) is >= 0 and var first
        && (html[first..].Contains((byte)0) || html[first..].IndexOf("\uFFFF"u8) >= 0);

    private void Run(ReadOnlySpan<byte> html, int maxNodes)
    {
        while (_scanner.Next(html, _open.IsInSvg) is not Token.End and var token)
        {
            var text = _skipsLineBreak && token == Token.Text ? WithoutLineBreak(_scanner.Text) : _scanner.Text;
            _skipsLineBreak = false;
            var isInBody = _mode is Mode.InBody or Mode.InCell && !_open.IsInSvg;
            switch (token)
            {
                case Token.StartTag:
                    var tag = _scanner.ReadTag(html);
                    if (isInBody && !tag.IsTablePart)
                        StartTagInBody(tag);
                    else if (IsInDrawing)
                        StartTagInSvg(tag);
                    else
                        StartTag(tag);
                    break;
                case Token.EndTag:
                    tag = _scanner.ReadTag(html);
                    if (isInBody && tag.EndsPlainly && tag == _open.Current.Kind)
                        _open.Pop();
                    else if (isInBody && tag.Role == TagRole.Formatting)
                        _formatting.Close(tag.Name!);
                    else if (_open.IsInSvg)
                        EndTagInSvg(tag);
                    else
                        EndTag(tag);
                    break;
                case Token.Text when isInBody:
                    _formatting.Reopen();
                    _tree.AddText(_open.Current.Node, NodeKind.Text, text);
                    break;
                case Token.Text or Token.CData when IsInDrawing:
                    _tree.AddText(_open.Current.Node, token == Token.Text ? NodeKind.Text : NodeKind.RawText, text);
                    break;
                case Token.Text:
                    Text(text);
                    break;
                case Token.CData:
                    throw new UnusualHtmlException("CDATA within HTML");
                case Token.Comment:
                    Comment(text);
                    break;
                case Token.Doctype when _mode == Mode.BeforeHtml && !_hasStrayEndTag:
                    _doctype ??= text;
                    break;
            }

            if (_tree.Count > maxNodes)
                throw new UnusualHtmlException("more nodes than tags");
        }

        Finish();
    }

    private void Finish()
    {
        if (_templateModes.Count > 0)
            throw new UnusualHtmlException("a template that never ends");

        while (_mode < Mode.InBody)
            MoveTowardsBody();

        AddWaitingNodes(_open[0].Node);
        AddWaitingNodes(0);
    }

    private void StartTag(Tag tag)
    {
        switch (_mode)
        {
            case Mode.InBody:
                StartTagInBody(tag);
                break;
            case < Mode.InBody:
                StartTagBeforeBody(tag);
                break;
            case <= Mode.InRow:
                StartTagInTable(tag);
                break;
            case Mode.InSelect or Mode.InSelectInTable:
                StartTagInSelect(tag);
                break;
            case Mode.InTemplate:
                StartTagInTemplate(tag);
                break;
            default:
                _mode = tag.Name == "html" ? _mode : Mode.InBody;
                StartTagInBody(tag);
                break;
        }
    }

    private void EndTag(Tag tag)
    {
        switch (_mode)
        {
            case Mode.InBody:
                EndTagInBody(tag);
                break;
            case < Mode.InBody:
                EndTagBeforeBody(tag);
                break;
            case <= Mode.InRow:
                EndTagInTable(tag);
                break;
            case Mode.InSelect or Mode.InSelectInTable:
                EndTagInSelect(tag);
                break;
            case Mode.InTemplate when tag.Name == "template":
                CloseTemplate();
                break;
            case Mode.AfterBody when tag.Name == "html":
                _mode = Mode.AfterHtml;
                break;
            case Mode.AfterBody or Mode.AfterHtml:
                _mode = Mode.InBody;
                EndTagInBody(tag);
                break;
        }
    }

    private void Text(Slice text)
    {
        switch (_mode)
        {
            case Mode.InBody or Mode.InCell or Mode.InCaption or Mode.InTemplate:
                _formatting.Reopen();
                break;
            case < Mode.InBody:
                TextBeforeBody(text);
                return;
            case <= Mode.InRow when LeadingSpaces(text) < text.Length:
                throw new UnusualHtmlException("text between a table's cells");
            case Mode.AfterBody or Mode.AfterHtml:
                _mode = LeadingSpaces(text) < text.Length ? Mode.InBody : _mode;
                _formatting.Reopen();
                break;
        }

        _tree.AddText(_open.Current.Node, NodeKind.Text, text);
    }

    private void Comment(Slice text)
    {
        if (_mode is Mode.AfterHead or Mode.AfterBody or Mode.AfterHtml && !_open.IsInSvg)
            _waiting.Add(new WaitingNode(_mode == Mode.AfterHtml ? 0 : _open[0].Node, NodeKind.Comment, text));
        else
            _tree.Add(_open.Count == 0 ? 0 : _open.Current.Node, NodeKind.Comment, text);
    }

    private void AddWaitingNodes(int parent)
    {
        foreach (var node in _waiting)
        {
            if (node.Parent == parent && node.Kind == NodeKind.Text)
                _tree.AddText(parent, node.Kind, node.Text);
            else if (node.Parent == parent)
                _tree.Add(parent, node.Kind, node.Text);
        }

        _waiting.RemoveAll(node => node.Parent == parent);
    }

    /// <summary>Adds the element of the start tag that has just been read.</summary>
    private void Add(Tag tag) => _open.Add(tag, _scanner.Attributes);

    private void AddImplied(ReadOnlySpan<byte> name) => _open.Add(HtmlNames.Elements.Get(name), default);

    private void AddWithRawText(Tag tag)
    {
        Add(tag);
        var text = _scanner.ReadRawText(tag.Name!);
        var kind = tag.Has(NodeFlags.LiteralText) ? NodeKind.RawText : NodeKind.Text;
        _tree.AddText(_open.Current.Node, kind, tag.Name == "textarea" ? WithoutLineBreak(text) : text);
        _open.Pop();
    }

    private Slice WithoutLineBreak(Slice text)
    {
        RefuseEscapedSpace(text);
        return _scanner.BytesOf(text) switch
        {
            [(byte)'\r', (byte)'\n', ..] => text.Skip(2),
            [(byte)'\r' or (byte)'\n', ..] => text.Skip(1),
            _ => text,
        };
    }

    private int LeadingSpaces(Slice text)
    {
        var bytes = _scanner.BytesOf(text);
        var count = 0;
        while (count < bytes.Length && HtmlScanner.IsSpace(bytes[count]))
            count++;

        RefuseEscapedSpace(text.Skip(count));
        return count;
    }

    private void RefuseEscapedSpace(Slice text)
    {
        if (_scanner.BytesOf(text) is [(byte)'&', ..] && _tree.Texts.Read(text, Escaping.Text)[0] <= ' ')
            throw new UnusualHtmlException("white space written as a character reference");
    }

    private readonly record struct WaitingNode(int Parent, NodeKind Kind, Slice Text);
}
