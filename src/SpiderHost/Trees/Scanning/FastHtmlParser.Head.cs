namespace SpiderHost.Trees.Scanning;

// What comes before the body, and the elements that are read in the same way wherever they stand.
internal sealed partial class FastHtmlParser
{
    // Each template's HTML is written out again for every template around it.
    private const int MaxTemplateDepth = 16;

    private readonly Stack<Mode> _templateModes = [];
    private OpenElement _head;

    // A doctype counts only if no tag came before it.
    private bool _hasStrayEndTag;

    private void StartTagBeforeBody(Tag tag)
    {
        switch (_mode, tag.Name!)
        {
            case (Mode.BeforeHtml, "html"):
            case (Mode.BeforeHead, "head"):
            case (Mode.AfterHead, "body"):
                MoveTowardsBody(_scanner.Attributes);
                break;
            case (_, "html"):
                StartTagInBody(tag);
                break;
            case ( >= Mode.InHead, "head") or (Mode.InHeadNoScript, "noscript"):
                break;
            case (Mode.InHead, "noscript"):
                Add(tag);
                _mode = Mode.InHeadNoScript;
                break;
            case (Mode.InHead, var name) when HtmlNames.IsMetadata(name):
            case (Mode.InHeadNoScript, "style" or "link" or "meta" or "basefont" or "bgsound" or "noframes"):
                AddMetadata(tag);
                break;
            case (Mode.AfterHead, not "template" and var name) when HtmlNames.IsMetadata(name):
                _open.Push(_head);
                AddMetadata(tag);
                _open.Pop();
                break;
            default:
                MoveTowardsBody();
                StartTag(tag);
                break;
        }
    }

    private void EndTagBeforeBody(Tag tag)
    {
        var name = tag.Name!;
        switch (_mode, name)
        {
            case (Mode.InHead, "head") or (Mode.InHeadNoScript, "noscript"):
                MoveTowardsBody();
                break;
            case (_, "br") or (not Mode.InHeadNoScript, "html" or "body") or ( < Mode.InHead, "head"):
                MoveTowardsBody();
                EndTag(tag);
                break;
            default:
                _hasStrayEndTag = true;
                break;
        }
    }

    private void TextBeforeBody(Slice text)
    {
        var spaces = text with { Length = LeadingSpaces(text) };
        if (_mode == Mode.AfterHead)
            _waiting.Add(new WaitingNode(_open[0].Node, NodeKind.Text, spaces));
        else if (_mode >= Mode.InHead)
            _tree.AddText(_open.Current.Node, NodeKind.Text, spaces);

        if (spaces.Length == text.Length)
            return;

        while (_mode < Mode.InBody)
            MoveTowardsBody();

        Text(text.Skip(spaces.Length));
    }

    /// <summary>Opens or closes the next of the elements that every page has, whether it writes them or not.</summary>
    private void MoveTowardsBody(Slice attributes = default)
    {
        switch (_mode)
        {
            case Mode.BeforeHtml:
                _open.Add(HtmlNames.Elements.Get("html"u8), attributes);
                _mode = Mode.BeforeHead;
                break;
            case Mode.BeforeHead:
                _open.Add(HtmlNames.Elements.Get("head"u8), attributes);
                (_head, _mode) = (_open.Current, Mode.InHead);
                break;
            case Mode.InHead or Mode.InHeadNoScript:
                _open.Pop();
                _mode = _mode == Mode.InHead ? Mode.AfterHead : Mode.InHead;
                break;
            default:
                AddWaitingNodes(_open[0].Node);
                _open.Add(HtmlNames.Elements.Get("body"u8), attributes);
                _mode = Mode.InBody;
                break;
        }
    }

    private void AddMetadata(Tag tag)
    {
        if (tag.Name is "script" or "style" or "title" or "noframes")
            AddWithRawText(tag);
        else if (tag.Name == "template")
            OpenTemplate(tag);
        else
            Add(tag);
    }

    private void OpenTemplate(Tag tag)
    {
        if (AttributeValue("shadowrootmode"u8) is not null || _templateModes.Count == MaxTemplateDepth)
            throw new UnusualHtmlException("a shadow root, or templates within many others");

        Add(tag);
        _formatting.EnterScope();
        _formatting.IsInTemplate = true;
        _templateModes.Push(_mode = Mode.InTemplate);
    }

    // A template's first tag decides whether it holds a part of a table.
    private void StartTagInTemplate(Tag tag)
    {
        if (HtmlNames.IsMetadata(tag.Name!))
        {
            AddMetadata(tag);
            return;
        }

        _mode = tag.Name switch
        {
            "tr" => Mode.InTableBody,
            "td" or "th" => Mode.InRow,
            _ when HtmlNames.IsTablePart(tag.Name!) => throw new UnusualHtmlException("a template of table sections"),
            _ => Mode.InBody,
        };
        _templateModes.Pop();
        _templateModes.Push(_mode);
        StartTag(tag);
    }

    private void CloseTemplate()
    {
        if (!_templateModes.TryPop(out _))
            return;

        var index = _open.Find("template", limits: default);
        _tree.CloseTemplate(_open[index].Node);
        _open.CloseFrom(index);
        _formatting.LeaveScope();
        _formatting.IsInTemplate = _templateModes.Count > 0;
        ResetMode();
    }

    private string? AttributeValue(ReadOnlySpan<byte> name) =>
        AttributeLists.ValueOf(_tree, _scanner.Attributes, HtmlNames.Attributes.Get(name));
}
