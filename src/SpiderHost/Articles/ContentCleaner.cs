using SpiderHost.Formatting;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>Finds what is not the article's own text within the element that holds it.</summary>
internal sealed class ContentCleaner(PageOutline outline, int root, int core, int headline)
{
    private const int LineLength = 160;

    private readonly PageTree _tree = outline.Tree;
    private readonly HashSet<int> _dropped = [];

    /// <summary>The blocks that have text of their own and are kept, in order.</summary>
    private readonly List<int> _blocks = [];
    private bool _followsImage;

    /// <summary>How much of the text that is left is in whole sentences, or in code.</summary>
    public int Prose => _blocks.Select(block => outline[block]).Where(own => own.IsSentence).Sum(own => own.OwnProse);

    /// <summary>A copy of the element with only the article in it.</summary>
    public (PageTree Tree, int Node) Clean()
    {
        Visit(root, root);
        _dropped.UnionWith(ContentEdges.Of(outline, _blocks, headline));
        _blocks.RemoveAll(_dropped.Contains);

        // A block is emptied and not taken out, so that the text on its two sides stays apart.
        return _tree.Prune(root, node =>
            _dropped.Contains(_tree.Parent(node)) || (!outline[node].IsBlock && _dropped.Contains(node))
        );
    }

    private void Visit(int node, int block)
    {
        if (outline[node].OwnText > 0)
            _blocks.Add(node);
        for (var child = node + 1; child < _tree.End(node); child = _tree.End(child))
        {
            if (_tree.Name(child) is not { } name)
                _followsImage &= outline[child].Text == 0;
            else if (_tree.Holds(child, core))
                Visit(child, child);
            else
                VisitElement(child, name, block);
        }
    }

    private void VisitElement(int element, string name, int block)
    {
        if (IsUnwanted(element, name, block))
            _dropped.Add(element);
        else if (IsCaptioned(element, name))
            DropWithin(element, node => _tree.IsText(node) || outline[node].IsBoilerplate);
        else if (name == "pre" || IsDataTable(element, name))
            DropWithin(element, node => outline[node].Role == ElementRole.NotText);
        else
            Visit(element, outline[element].IsBlock ? element : block);
        _followsImage = name == "img" || (_followsImage && outline[element] is { Text: 0 } or { HasImage: true });
    }

    private void DropWithin(int element, Func<int, bool> isUnwanted)
    {
        for (var node = element; node < _tree.End(element); node++)
        {
            if (isUnwanted(node))
                _dropped.Add(node);
            else if (outline[node] is { OwnText: > 0 } && !IsCaptioned(element, _tree.Name(element)))
                _blocks.Add(node);
        }
    }

    private bool IsUnwanted(int element, string name, int block)
    {
        ref var own = ref outline[element];
        if (own.Role == ElementRole.NotText || element == headline)
            return true;

        // Words within a sentence stay, whatever they are called.
        if (!own.IsBlock && own.Text < LineLength / 2 && outline[block].OwnText > own.Text + 20 && own.Prose == 0)
            return IsCaptionLine(element) && _tree.Name(_tree.NextElement(element) is >= 0 and var next ? next : 0) == "br";
        if (own.IsBoilerplate)
            return !IsEmbeddedQuote(element) && (own.Role == ElementRole.Teaser || own.Prose <= outline[root].Prose);
        if (own.Text == 0)
            return false;
        if (own.Role == ElementRole.Doubtful && IsSlight(element) && !IsCaptioned(element, name))
            return true;
        return own.IsBlock && (IsLinks(element, name) || IsNotice(element) || IsCaptionLine(element));
    }

    private bool IsEmbeddedQuote(int element)
    {
        if (outline[element] is not { Role: ElementRole.Boilerplate, HasStructure: true } || _tree.Name(element) == "aside")
            return false;
        var quote = _tree.NextNamed("blockquote", element, _tree.End(element));
        return quote != PageTree.None && outline[quote].Text * 10 >= outline[element].Text * 9;
    }

    private bool IsSlight(int element)
    {
        ref var own = ref outline[element];
        if (_tree.Holds(element, headline))
            return own.Prose * 3 < outline[root].Prose;
        var isHeading = Layout.HeadingLevel(_tree.Name(element)) > 0 || own.HasHeading;
        return own.Prose < PageOutline.SentenceLength && !own.HasStructure && !isHeading;
    }

    /// <summary>An image with a few words about it, of which only the image is kept.</summary>
    private bool IsCaptioned(int element, string? name) =>
        outline[element] is { HasImage: true, HasStructure: false, HasLinkedImage: false, HasHeading: false } own
        && (name == "figure" || (own.Role == ElementRole.Doubtful && own.Prose < PageOutline.SentenceLength));

    /// <summary>A short line in italics or small print, straight after an image.</summary>
    private bool IsCaptionLine(int element)
    {
        if (!_followsImage || outline[element] is not { Text: > 0 and < LineLength, HasImage: false } own)
            return false;
        for (var node = element; node < _tree.End(element); node++)
        {
            if (_tree.Name(node) is "em" or "i" or "small" or "center" && outline[node].Text == own.Text)
                return Layout.HeadingLevel(_tree.Name(element)) == 0;
        }

        return false;
    }

    private bool IsLinks(int element, string name)
    {
        ref var own = ref outline[element];
        if (own.LinkDensity <= 0.5 || name is "li" or "dt" or "dd" or "td" or "th" or "tr" or "tbody" or "thead" or "pre")
            return false;
        if (Layout.HeadingLevel(name) > 0)
            return own.HasLinkedHeading;

        // Sources and further reading on other sites are the writer's own.
        if (name is "ul" or "ol" or "p" && own.SiteLinkText == 0 && own.Text > 25 * _tree.ChildElements(element).Count() && IsOutward(element))
            return false;
        if (own.OwnText == own.Text)
            return own.LinkDensity > 0.6 && own.Text - own.LinkText < 30 && !(own.HasPunctuation && own.Text - own.LinkText > 3);
        if (name is "ul" or "ol" or "table")
            return own.LinkDensity > 0.8;
        return own.Prose < own.LinkText / 2 && !own.HasStructure && (own.HasLinkedHeading || !own.HasHeading || own.SiteLinkText > 0);
    }

    private bool IsOutward(int element) =>
        outline.Links.TargetOf(_tree, _tree.NextNamed("a", element, _tree.End(element)) is >= 0 and var link ? link : element)
        == LinkTarget.OtherSite;

    private bool IsNotice(int element) =>
        outline[element] is { Text: < LineLength * 2 } own
        && own.OwnText == own.Text
        && _tree.Name(element) is not ("pre" or "td" or "th")
        && Layout.HeadingLevel(_tree.Name(element)) == 0 | own.LinkText > 0
        && Notices.IsOne(ReadableText.Of(_tree, element), own.LinkText > 0);

    private bool IsDataTable(int element, string name) =>
        name == "table" && MarkdownTable.GridOf(_tree, element) is not null;
}
