using System.Buffers;
using SpiderHost.Formatting;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>Measures every node of a page, in one walk.</summary>
internal sealed class PageOutline
{
    public const int SentenceLength = 40;

    private static readonly SearchValues<char> Punctuation = SearchValues.Create(".,!?;。，、！？،۔।");

    private readonly NodeMeasures[] _nodes;
    private readonly bool _showsHidden;

    public PageOutline(PageTree tree, PageLinks links, bool showsHidden)
    {
        (Tree, Links, _showsHidden) = (tree, links, showsHidden);
        _nodes = new NodeMeasures[tree.End(0)];
        MeasureChildren(0, new Place(Block: 0, Link: null, IsInCode: false), stackalloc char[1024]);
    }

    public PageTree Tree { get; }

    public PageLinks Links { get; }

    /// <summary>The blocks that have text of their own, in order.</summary>
    public IEnumerable<int> Blocks => Enumerable.Range(0, _nodes.Length).Where(node => _nodes[node].OwnText > 0);

    /// <summary>The headings that can be seen, in order.</summary>
    public List<int> Headings { get; } = [];

    public int TeaserText => _nodes.Where(node => node.Role == ElementRole.Teaser).Sum(node => node.Text);

    public ref NodeMeasures this[int node] => ref _nodes[node];

    /// <summary>
    /// One Chinese, Japanese or Korean character counts three, as it says as much as several letters.
    /// </summary>
    public static int LengthOf(ReadOnlySpan<char> text)
    {
        var length = 0;
        foreach (var character in text)
            length +=
                char.IsWhiteSpace(character) ? 0
                : character is >= '\u2E80' and < '\uD800' ? 3
                : 1;
        return length;
    }

    /// <summary>True if the node or one of its ancestors has the role.</summary>
    public bool IsWithin(int node, ElementRole role)
    {
        while (node > 0 && _nodes[node].Role != role)
            node = Tree.Parent(node);
        return node > 0;
    }

    private void MeasureChildren(int node, Place place, Span<char> buffer)
    {
        for (var child = node + 1; child < Tree.End(node); child = Tree.End(child))
        {
            if (Tree.IsText(child))
                MeasureText(child, place, buffer);
            else if (Tree.Name(child) is { } name)
                MeasureElement(child, name, place, buffer);
            _nodes[node].Add(_nodes[child]);
        }
    }

    private void MeasureElement(int element, string name, Place around, Span<char> buffer)
    {
        ref var own = ref _nodes[element];
        var role = ElementRoles.Of(Tree, element, name, _showsHidden);

        // Highlighters give the parts of code such names as "comment".
        own.Role = around.IsInCode && role != ElementRole.NotText ? ElementRole.None : role;
        own.IsBlock = name != "br" && ReadableText.IsBlock(name);
        if (own.Role == ElementRole.NotText)
            return;

        var isHeading = Layout.HeadingLevel(name) > 0;
        if (isHeading)
            Headings.Add(element);
        var link = name == "a" && IsLink(element, buffer) ? Links.TargetOf(Tree, element) : around.Link;
        var place = new Place(own.IsBlock ? element : around.Block, link, around.IsInCode || name is "pre" or "code");
        MeasureChildren(element, place, buffer);

        own.HasHeading |= isHeading;
        own.HasSignUp |= name == "input" && Tree.Attribute(element, "type") is "email" or "password";
        own.HasImage |= name == "img";
        own.HasStructure |= name is "pre" or "table" or "blockquote";
        own.HasLinkedImage |= name == "img" && link == LinkTarget.SameSite;
        own.HasLinkedHeading |= isHeading && own.SiteLinkText * 10 > own.Text * 8;
        own.OwnProse = isHeading ? 0 : ProseOf(own);
        own.AllProse += own.OwnProse;
    }

    private void MeasureText(int node, Place place, Span<char> buffer)
    {
        var text = Tree.Content(node, buffer).Trim();
        var length = LengthOf(text);
        ref var own = ref _nodes[node];
        own.Text = length;
        own.LinkText = place.Link is null ? 0 : length;
        own.SiteLinkText = place.Link == LinkTarget.SameSite ? length : 0;
        ref var block = ref _nodes[place.Block];
        block.OwnText += length;
        block.OwnLinkText += own.LinkText;
        block.HasPunctuation |= place.Link is null && text.ContainsAny(Punctuation);
    }

    /// <summary>A link that shows its address is something the writer cites, and counts as text.</summary>
    private bool IsLink(int anchor, Span<char> buffer) =>
        Tree.FindAttribute(anchor, "href") != PageTree.None
        && !(
            Tree.End(anchor) == anchor + 2
            && Tree.IsText(anchor + 1)
            && Tree.Content(anchor + 1, buffer) is ['h', 't', 't', 'p', ..] or ['w', 'w', 'w', '.', ..]
        );

    private static int ProseOf(in NodeMeasures block)
    {
        var plain = block.OwnText - block.OwnLinkText;
        if (plain < block.OwnLinkText / 2)
            return 0;
        var isSentence = plain >= SentenceLength && (block.HasPunctuation || plain >= 3 * SentenceLength);
        return isSentence ? plain : plain / 4;
    }

    /// <summary>
    /// What surrounds a node: the nearest block, and where the link around it leads, if there is one.
    /// </summary>
    private readonly record struct Place(int Block, LinkTarget? Link, bool IsInCode);
}
