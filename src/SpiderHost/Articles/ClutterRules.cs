using SpiderHost.Formatting;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>Tells the adverts, captions and links among an article's paragraphs from its own text.</summary>
internal sealed class ClutterRules(PageOutline outline, int root, int headline)
{
    private const int LabelLength = 25;
    private const int LineLength = 160;

    // The text of an element is read only if it is small, so that nesting cannot make that cost much.
    private const int MaxNodesInLine = 40;

    private readonly PageTree _tree = outline.Tree;

    /// <param name="element">An element within the article's.</param>
    /// <param name="block">The nearest block around it.</param>
    public bool IsClutter(int element, int block)
    {
        ref var own = ref outline[element];
        if (own.Role == ElementRole.NotText || element == headline)
            return true;

        if (!own.IsBlock && IsRunningText(element, block))
            return false;
        if (IsCaptionedImage(element))
            return false;
        if (own.IsBoilerplate)
            return own.Role != ElementRole.Boilerplate || !(IsLongText(element) || IsEmbeddedQuote(element));
        if (own.Text == 0)
            return false;
        if (own.Role == ElementRole.Doubtful && IsSlight(element))
            return true;
        if (own is { HasSignUp: true, Prose: < LineLength * 3 })
            return true;
        return own.IsBlock && (IsLinks(element) || IsNotice(element));
    }

    /// <summary>An image with a few words about it, of which only the image is kept.</summary>
    public bool IsCaptionedImage(int element)
    {
        var own = outline[element];
        if (own is not { HasImage: true, HasStructure: false, HasLinkedImage: false, HasHeading: false })
            return false;
        return (_tree.Name(element), own.Role) switch
        {
            (_, ElementRole.Boilerplate) => _tree.Attribute(element, "class")?.Contains("caption") == true,
            (_, > ElementRole.Boilerplate) => false,
            ("figure", _) => true,
            (_, ElementRole.Doubtful) => own.Prose < PageOutline.SentenceLength,
            ("div", _) => own is { OwnText: 0, Text: < LineLength } && !HasParagraph(element),
            _ => false,
        };
    }

    /// <summary>A short line in italics or small print, which after an image is its caption.</summary>
    public bool MayBeCaption(int element, int block)
    {
        var own = outline[element];
        return own is { Text: > 0 and < LineLength, HasImage: false, HasHeading: false }
            && (own.IsBlock || own.Text == outline[block].Text)
            && IsSmall(element)
            && Enumerable
                .Range(element, _tree.End(element) - element)
                .Any(node => _tree.Name(node) is "em" or "i" or "small" or "center" && outline[node].Text == own.Text);
    }

    /// <summary>
    /// Words within a sentence stay whatever they are called, and so does the whole text of a heading.
    /// </summary>
    private bool IsRunningText(int inline, int block) =>
        Layout.HeadingLevel(_tree.Name(block)) > 0
            ? outline[inline].Text == outline[block].Text || !outline[inline].IsBoilerplate
            : outline[inline] is { Text: < LineLength / 2, Prose: 0 } own
                && outline[block].OwnText > own.Text + LabelLength;

    /// <summary>No advert or byline is this long, so its name misleads.</summary>
    private bool IsLongText(int element) =>
        outline[element] is { Prose: > LineLength * 10, LinkDensity: < 0.2 }
        && _tree.Name(element) is not ("footer" or "nav");

    /// <summary>
    /// A post from a social network that the article quotes, in a wrapper that is named for the network.
    /// </summary>
    private bool IsEmbeddedQuote(int element)
    {
        if (
            outline[element] is not { Role: ElementRole.Boilerplate, HasStructure: true }
            || _tree.Name(element) == "aside"
        )
            return false;
        var quote = _tree.NextNamed("blockquote", element, Math.Min(element + MaxNodesInLine, _tree.End(element)));
        return quote != PageTree.None && outline[quote].Text > outline[element].Text * 0.9;
    }

    private bool IsSlight(int element) =>
        _tree.Holds(element, headline)
            ? outline[element].Prose * 3 < outline[root].Prose
            : outline[element] is { Prose: < PageOutline.SentenceLength, HasStructure: false, HasHeading: false };

    private bool IsLinks(int element)
    {
        var (own, name) = (outline[element], _tree.Name(element));
        var plain = own.Text - own.LinkText;
        return name switch
        {
            _ when own.LinkDensity <= 0.5 => false,

            // These stay or go with their list or table.
            "li" or "dt" or "dd" or "td" or "th" or "tr" or "tbody" or "thead" or "pre" => false,
            _ when Layout.HeadingLevel(name) > 0 => own.HasLinkedHeading,
            "ul" or "ol" or "p" when CitesOtherSites(element) => false,
            "ul" or "ol" or "table" => own.LinkDensity > 0.8,
            _ when own.OwnText == own.Text => own.LinkDensity > 0.6 && plain < (own.HasPunctuation ? 4 : LabelLength),
            _ => own.Prose < own.LinkText / 2 && !own.HasStructure && (own.SiteLinkText > 0 || !own.HasHeading),
        };
    }

    /// <summary>Sources and further reading are the writer's own. Buttons for sharing have shorter labels.</summary>
    private bool CitesOtherSites(int element) =>
        outline[element].SiteLinkText == 0
        && outline[element].Text > LabelLength * _tree.ChildElements(element).Count()
        && _tree.NextNamed("a", element, _tree.End(element)) is not PageTree.None and var link
        && outline.Links.TargetOf(_tree, link) == LinkTarget.OtherSite;

    private bool IsNotice(int element)
    {
        var own = outline[element];
        return own.Text < LineLength * 2
            && own.OwnText == own.Text
            && IsSmall(element)
            && _tree.Name(element) is not ("pre" or "td" or "th")
            && (!own.HasHeading || own.LinkText > 0)
            && Notices.IsOne(ReadableText.Of(_tree, element), hasLink: own.LinkText > 0);
    }

    private bool HasParagraph(int element) =>
        !IsSmall(element) || _tree.NextNamed("p", element, _tree.End(element)) != PageTree.None;

    private bool IsSmall(int element) => _tree.End(element) - element < MaxNodesInLine;
}
