using SpiderHost.Trees;

namespace SpiderHost.Inference.Markup;

/// <summary>What is asked of an element again and again, worked out in one pass over its page.</summary>
internal sealed class Outline
{
    private const int MaxClasses = 16;

    private readonly PageTree _tree;
    private readonly string[]?[] _classes;
    private readonly Dictionary<string, string[]> _classLists = [];

    // Totals up to each node, so that an element's share is a difference.
    private readonly int[] _text;
    private readonly int[] _linkText;
    private readonly int[] _links;
    private readonly int[] _images;

    private Outline(PageTree tree)
    {
        _tree = tree;
        var count = tree.End(0);
        _classes = new string[count][];
        (_text, _linkText, _links, _images) = (
            new int[count + 1],
            new int[count + 1],
            new int[count + 1],
            new int[count + 1]
        );
        var (unreadUntil, linkUntil) = (0, 0);
        for (var node = 0; node < count; node++)
        {
            if (node >= unreadUntil && IsUnread(tree, node))
                unreadUntil = tree.End(node);
            var isRead = node >= unreadUntil;
            var isLink = isRead && IsLink(tree, node);
            if (isLink)
                linkUntil = Math.Max(linkUntil, tree.End(node));
            var length = isRead && tree.IsText(node) ? Weigh(tree.Content(node)) : 0;
            _text[node + 1] = _text[node] + length;
            _linkText[node + 1] = _linkText[node] + (node < linkUntil ? length : 0);
            _links[node + 1] = _links[node] + (isLink ? 1 : 0);
            _images[node + 1] = _images[node] + (isRead && tree.Name(node) == "img" ? 1 : 0);
        }
    }

    public static Outline Of(PageTree tree) => tree.Cache.Keep(0, () => new Outline(tree));

    public static bool IsLink(PageTree tree, int node) =>
        tree.Name(node) == "a" && tree.FindAttribute(node, "href") != PageTree.None;

    public static bool IsHeading(string? name) => name is ['h', >= '1' and <= '6'];

    /// <summary>True for an element whose content is not the page's text.</summary>
    public static bool IsUnread(PageTree tree, int node) =>
        !tree.IsXml
        && tree.Name(node)
            is "head"
                or "script"
                or "style"
                or "noscript"
                or "svg"
                or "select"
                or "textarea"
                or "iframe";

    /// <summary>How much text an element shows, in letters.</summary>
    public int Text(int node) => Within(_text, node);

    public int LinkText(int node) => Within(_linkText, node);

    public int Links(int node) => Within(_links, node);

    public int Images(int node) => Within(_images, node);

    /// <summary>The text that is directly in an element, and not in its children.</summary>
    public int OwnText(int element) => Text(element) - _tree.ChildElements(element).Sum(Text);

    public string[] Classes(int element) => _classes[element] ??= Split(_tree.Attribute(element, "class") ?? "");

    // A Chinese, Japanese or Korean character says about as much as two or three letters.
    private static int Weigh(ReadOnlySpan<char> text)
    {
        var weight = 0;
        foreach (var character in text)
            weight +=
                char.IsWhiteSpace(character) ? 0
                : character is >= '\u3000' and < '\ud800' ? 2
                : 1;
        return weight;
    }

    private int Within(int[] totals, int node) => totals[_tree.End(node)] - totals[node];

    private string[] Split(string classes)
    {
        if (!_classLists.TryGetValue(classes, out var names))
            _classLists[classes] = names = [
                .. classes
                    .Split([' ', '\t', '\n', '\r', '\f'], StringSplitOptions.RemoveEmptyEntries)
                    .Distinct()
                    .Take(MaxClasses),
            ];
        return names;
    }
}
