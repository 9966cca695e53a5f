using System.Runtime.CompilerServices;
using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

// Tags in the body.
internal sealed partial class FastHtmlParser
{
    // The id of the form that is open. A form within it is ignored.
    private int? _form;
    private bool? _isQuirksMode;

    // Saves a search of the open elements at the start of every block.
    private bool _mayHaveParagraph;

    // Only a table within a paragraph asks, and AngleSharp has the long list of old doctypes.
    private bool IsQuirksMode =>
        _isQuirksMode ??=
            _doctype is not { } doctype
            || HtmlTreeParser.Parse($"<!{_tree.Texts.Read(doctype, Escaping.None)}><p><table>").Body!.ChildElementCount
                == 1;

    private void StartTagInBody(Tag tag)
    {
        switch (tag.Role)
        {
            case TagRole.Inline:
                _formatting.Reopen();
                Add(tag);
                break;
            case TagRole.Block:
                CloseParagraph();
                Add(tag);
                break;
            case TagRole.Formatting:
                OpenFormatting(tag);
                break;
            case TagRole.ListItem:
                CloseListItem(tag.Name!);
                CloseParagraph();
                Add(tag);
                break;
            default:
                OtherStartTagInBody(tag);
                break;
        }
    }

    private void OtherStartTagInBody(Tag tag)
    {
        var name = tag.Name!;
        switch (name)
        {
            case "p" or "hr" or "pre" or "listing":
                CloseParagraph();
                Add(tag);
                _mayHaveParagraph |= name == "p";
                _skipsLineBreak = name is "pre" or "listing";
                break;
            case var _ when HtmlNames.IsHeading(name):
                CloseParagraph();
                if (HtmlNames.IsHeading(_open.Current.Name))
                    _open.Pop();

                Add(tag);
                break;
            case var _ when HtmlNames.IsMetadata(name):
                AddMetadata(tag);
                break;
            case "textarea" or "iframe" or "noembed":
                AddWithRawText(tag);
                break;
            case "table":
                if (OpenParagraph() >= 0 && !IsQuirksMode)
                    CloseParagraph();

                Add(tag);
                _mode = Mode.InTable;
                break;
            case "form" when _form is null:
                CloseParagraph();
                Add(tag);
                _form = _open.Current.Id;
                break;
            case "source" or "track" or "param" or "menuitem":
                Add(tag);
                break;
            case "rb" or "rtc" or "rp" or "rt":
                if (_open.Find("ruby") >= 0)
                    _open.CloseImplied(except: name is "rp" or "rt" ? "rtc" : null);

                Add(tag);
                break;
            case "html" or "body" when _templateModes.Count == 0:
                AttributeLists.Merge(_tree, _open[name == "html" ? 0 : 1].Node, _scanner.Attributes);
                break;
            case "html" or "body" or "head" or "form" or "frame":
            case var _ when HtmlNames.IsTablePart(name):
                break;
            case "math" or "frameset" or "image" or "isindex" or "plaintext" or "xmp":
                throw new UnusualHtmlException($"<{name}>");
            default:
                OpenInline(tag);
                break;
        }
    }

    private void OpenInline(Tag tag)
    {
        if (tag.Name is "option" or "optgroup" && _open.Current.Name == "option")
            _open.Pop();

        while (tag.Name == "button" && _open.Find("button") is >= 0 and var outer)
            _open.CloseFrom(outer);

        _formatting.Reopen();
        if (tag.Name == "svg")
        {
            AddSvg();
            return;
        }

        Add(tag);
        if (tag.Name == "select")
            _mode = _mode is Mode.InCell or Mode.InCaption ? Mode.InSelectInTable : Mode.InSelect;
        else if (tag.Has(NodeFlags.Scoped))
            _formatting.EnterScope();
    }

    private void OpenFormatting(Tag tag)
    {
        if (tag.Name == "a" && _formatting.Contains("a"))
        {
            _formatting.Close("a");
            if (_formatting.Contains("a"))
                throw new UnusualHtmlException("a link within a link");
        }

        _formatting.Reopen();
        if (tag.Name == "nobr" && _open.Find("nobr") >= 0)
        {
            _formatting.Close("nobr");
            _formatting.Reopen();
        }

        _formatting.Open(tag, _scanner.Attributes);
    }

    private void EndTagInBody(Tag tag)
    {
        if (tag.Role == TagRole.Formatting)
            _formatting.Close(tag.Name!);
        else if (tag.Role is TagRole.Other or TagRole.ListItem)
            OtherEndTagInBody(tag.Name!);
        else
            _open.CloseFrom(_open.Find(tag.Name!, tag.Role == TagRole.Block ? NodeFlags.Scoped : NodeFlags.Special));
    }

    private void OtherEndTagInBody(string name)
    {
        switch (name)
        {
            case "dd" or "dt" or "pre" or "listing" or "button":
                _open.CloseFrom(_open.Find(name));
                break;
            case "li":
                _open.CloseFrom(_open.Find(name, NodeFlags.Scoped | NodeFlags.HtmlListScoped));
                break;
            case "p" when OpenParagraph() is >= 0 and var paragraph:
                _open.CloseFrom(paragraph);
                break;
            case "p" or "br":
                AddForLoneEndTag(name);
                break;
            case var _ when HtmlNames.IsHeading(name):
                _open.CloseFrom(_open.Find(HtmlNames.IsHeading));
                break;
            case "form":
                CloseForm();
                break;
            case "object" or "applet" or "marquee" when _open.Find(name) is >= 0 and var index:
                _open.CloseFrom(index);
                _formatting.LeaveScope();
                break;
            case "body" or "html" when _open.Find("body") >= 0:
                _mode = name == "body" ? Mode.AfterBody : Mode.AfterHtml;
                break;
            case "body" or "html" or "object" or "applet" or "marquee":
                break;
            case "template":
                CloseTemplate();
                break;
            default:
                _open.CloseFrom(_open.Find(name, NodeFlags.Special));
                break;
        }
    }

    // </p> with no paragraph open gives an empty one, and </br> gives a line break.
    private void AddForLoneEndTag(string name)
    {
        if (_open.IsInSvg || _mode > Mode.InCaption)
            throw new UnusualHtmlException($"</{name}> in SVG or between a table's cells");

        if (name == "br")
        {
            _formatting.Reopen();
            AddImplied("br"u8);
            return;
        }

        AddImplied("p"u8);
        _open.Pop();
    }

    private int OpenParagraph()
    {
        if (!_mayHaveParagraph)
            return -1;

        var paragraph = _open.Find("p");
        _mayHaveParagraph = paragraph >= 0 || _open.Find("p", limits: default) >= 0;
        return paragraph >= 0 && _open.Find("button") < paragraph ? paragraph : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CloseParagraph()
    {
        if (_mayHaveParagraph)
            _open.CloseFrom(OpenParagraph());
    }

    private void CloseListItem(string name)
    {
        for (var index = _open.Count - 1; ; index--)
        {
            var outer = _open[index];
            if (outer.Kind is Tag { Role: TagRole.ListItem } && (name == "li") == (outer.Name == "li"))
            {
                _open.CloseFrom(index);
                return;
            }

            if (outer.Kind.Has(NodeFlags.Special) && outer.Name is not ("div" or "p" or "address"))
                return;
        }
    }

    // What is open within a form stays open.
    private void CloseForm()
    {
        if (_form is { } form && _open.Find("form") >= 0)
        {
            _open.CloseImplied();
            if (_open.IndexOf(form) is >= 0 and var index)
                _open.RemoveAt(index);
        }

        _form = null;
    }
}
