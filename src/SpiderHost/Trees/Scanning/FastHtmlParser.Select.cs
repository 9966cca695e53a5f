namespace SpiderHost.Trees.Scanning;

// Tags in a select element, which holds little but options.
internal sealed partial class FastHtmlParser
{
    private void StartTagInSelect(Tag tag)
    {
        switch (tag.Name!)
        {
            case "option" or "optgroup":
                CloseIfCurrent("option");
                if (tag.Name == "optgroup")
                    CloseIfCurrent("optgroup");

                Add(tag);
                break;
            case "select":
                CloseSelect();
                break;
            case "input" or "keygen" or "textarea":
            case var name when EndsSelectInTable(name):
                CloseSelect();
                StartTag(tag);
                break;
            case "script" or "template":
                AddMetadata(tag);
                break;
            case "html" or "button" or "xmp":
            case var _ when _open.Current.Name != "select":
                throw new UnusualHtmlException("markup within a select element");
        }
    }

    private void EndTagInSelect(Tag tag)
    {
        var name = tag.Name!;
        switch (name)
        {
            case "option":
                CloseIfCurrent(name);
                break;
            case "optgroup":
                if (_open[_open.Count - 2].Name == name)
                    CloseIfCurrent("option");

                CloseIfCurrent(name);
                break;
            case "select":
                CloseSelect();
                break;
            case "template":
                CloseTemplate();
                break;
            case var _ when EndsSelectInTable(name) && IsInTableScope(name):
                CloseSelect();
                EndTag(tag);
                break;
        }
    }

    private bool EndsSelectInTable(string name) =>
        _mode == Mode.InSelectInTable
        && name is not ("col" or "colgroup")
        && (name == "table" || HtmlNames.IsTablePart(name));

    private void CloseIfCurrent(string name)
    {
        if (_open.Current.Name == name)
            _open.Pop();
    }

    private void CloseSelect()
    {
        _open.CloseFrom(_open.Find("select"));
        ResetMode();
    }
}
