using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

// Tags in a table.
internal sealed partial class FastHtmlParser
{
    private void StartTagInTable(Tag tag)
    {
        var name = tag.Name!;
        if (tag.IsTablePart)
        {
            OpenTablePart(tag);
        }
        else if (_mode is Mode.InCell or Mode.InCaption)
        {
            StartTagInBody(tag);
        }
        else if (_mode == Mode.InColumnGroup && name is not ("template" or "html"))
        {
            CloseTablePart();
            StartTag(tag);
        }
        else
        {
            StartTagBetweenCells(tag);
        }
    }

    private void OpenTablePart(Tag tag)
    {
        var parent = tag.Name switch
        {
            "td" or "th" => Mode.InRow,
            "tr" => Mode.InTableBody,
            "col" => Mode.InColumnGroup,
            _ => Mode.InTable,
        };
        while (_mode != parent)
        {
            if (_mode == Mode.InTable && parent == Mode.InColumnGroup)
                AddImplied("colgroup"u8);
            else if (_mode == Mode.InTable)
                AddImplied("tbody"u8);
            else if (_mode == Mode.InTableBody && parent == Mode.InRow)
                AddImplied("tr"u8);
            else
                CloseTablePart();

            ResetMode();
        }

        Add(tag);
        ResetMode();
        if (_mode is Mode.InCell or Mode.InCaption)
            _formatting.EnterScope();
    }

    private void StartTagBetweenCells(Tag tag)
    {
        switch (tag.Name)
        {
            case "script" or "style" or "template":
                AddMetadata(tag);
                break;
            case "input" when "hidden".Equals(AttributeValue("type"u8), StringComparison.OrdinalIgnoreCase):
                Add(tag);
                break;
            case "form" when _form is null:
                Add(tag);
                _form = _open.Current.Id;
                _open.Pop();
                break;
            case "form":
                break;
            case "table" when IsInTableScope("table"):
                EndTag(tag);
                StartTag(tag);
                break;
            default:
                throw new UnusualHtmlException("an element between a table's cells");
        }
    }

    private void EndTagInTable(Tag tag)
    {
        var name = tag.Name!;
        // AngleSharp ends a cell at either kind of cell's end tag.
        if (_mode == Mode.InCell && HtmlNames.IsCell(name))
        {
            CloseTablePart();
        }
        else if (name == "table" || tag.IsTablePart)
        {
            CloseTablePartsThrough(name);
        }
        else if (_mode == Mode.InColumnGroup && name != "template")
        {
            CloseTablePart();
            EndTag(tag);
        }
        else if (name is not ("body" or "html"))
        {
            EndTagInBody(tag);
        }
    }

    private void CloseTablePartsThrough(string name)
    {
        var index = _open.Find(name, NodeFlags.HtmlTableScoped);
        if (index < 0 && name == "table")
            throw new UnusualHtmlException("a table's end within a template");

        if (index < 0 && _mode == Mode.InColumnGroup && name != "col")
            CloseTablePart();

        while (index >= 0 && _open.Count > index)
            CloseTablePart();
    }

    /// <summary>Closes the innermost cell, row, section, caption or table, with all that is open in it.</summary>
    private void CloseTablePart()
    {
        var index = _open.Find(name => name == "table" || HtmlNames.IsTablePart(name), NodeFlags.HtmlTableScoped);
        if (index < 0)
            throw new UnusualHtmlException("unlike parts of a table within a template");

        if (_mode is Mode.InCell or Mode.InCaption)
            _formatting.LeaveScope();

        _open.CloseFrom(index);
        ResetMode();
    }

    private bool IsInTableScope(string name) => _open.Find(name, NodeFlags.HtmlTableScoped) >= 0;

    /// <summary>Takes the mode from the innermost open element that has one of its own.</summary>
    private void ResetMode()
    {
        Mode? mode = null;
        for (var index = _open.Count - 1; mode is null; index--)
        {
            mode = _open[index].Name switch
            {
                "td" or "th" => Mode.InCell,
                "tr" => Mode.InRow,
                "tbody" or "thead" or "tfoot" => Mode.InTableBody,
                "table" => Mode.InTable,
                "caption" => Mode.InCaption,
                "colgroup" => Mode.InColumnGroup,
                "select" => Mode.InSelect,
                "template" => _templateModes.Peek(),
                "head" => Mode.InHead,
                "body" => Mode.InBody,
                _ => null,
            };
        }

        _mode = mode.Value;
    }
}
