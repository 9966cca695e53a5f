using AngleSharp.Dom;

namespace SpiderHost.Trees.Scanning;

// Tags in inline SVG.
internal sealed partial class FastHtmlParser
{
    private void StartTagInSvg(Tag tag)
    {
        var name = tag.Name!;
        if (SvgNames.EndsSvg(name))
        {
            while (IsInDrawing)
                _open.Pop();

            StartTag(tag);
            return;
        }

        // The parser finds open elements by name alone, and would take such a one for its HTML namesake.
        var isStructural =
            tag.Has(NodeFlags.Special | NodeFlags.ImpliedEnd) && name is not ("title" or "style" or "script");
        if (isStructural || name == "font" || (name == "script" && _scanner.IsSelfClosing))
            throw new UnusualHtmlException($"<{name}> in SVG");

        AddSvg();
    }

    private void AddSvg()
    {
        var attributes = AttributeLists.AdjustForSvg(_tree, _scanner.Attributes);
        _open.Add(SvgNames.Elements.Get(_scanner.BytesOf(_scanner.Text)), attributes);
        if (_scanner.IsSelfClosing)
            _open.Pop();
    }

    private void EndTagInSvg(Tag tag)
    {
        var name = tag.Name!;
        for (var index = _open.Count - 1; _open[index].Kind.Has(NodeFlags.SvgMember); index--)
        {
            if (_open[index].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                _open.CloseFrom(index);
                return;
            }
        }

        EndTag(tag);
    }
}
