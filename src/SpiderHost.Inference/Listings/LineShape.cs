using System.Buffers;
using SpiderHost.Inference.Markup;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Listings;

/// <summary>What a line is made of: the places in it that hold a text, a link or an image.</summary>
internal sealed class LineShape
{
    private const int MaxNodes = 600;
    private static readonly SearchValues<char> CurrencySigns = SearchValues.Create("$£€¥₹₽");

    /// <param name="line">The line.</param>
    /// <param name="paths">Numbers for the paths seen so far, shared by the lines that are compared.</param>
    public LineShape(Block line, Dictionary<(int Parent, string Name), int> paths)
    {
        var (tree, outline, head) = (line.Tree, Outline.Of(line.Tree), line.Head.Node);
        var pathOf = new int[Math.Min(line.End - head, MaxNodes)];
        var (column, longestLink) = (0, 0);
        for (var node = head; node < head + pathOf.Length; node++)
        {
            var parent = tree.Parent(node) >= head ? pathOf[tree.Parent(node) - head] : 0;
            if (tree.Name(node) is not { } name)
            {
                if (outline.Text(node) > 1)
                    Places.Add(parent);
                HasPrice |= outline.Text(node) is > 0 and < 16 && tree.Content(node).ContainsAny(CurrencySigns);
                continue;
            }
            // A row's cells are so many fields, where other alike siblings are one field with several values.
            var step =
                node == head ? ""
                : name is "td" or "th" && tree.Parent(node) == head ? $"td{column++}"
                : name;
            if (!paths.TryGetValue((parent, step), out pathOf[node - head]))
                paths[(parent, step)] = pathOf[node - head] = paths.Count + 1;
            if (outline.Images(node) > 0 && name == "img")
                Places.Add(pathOf[node - head]);
            HasHeading |= Outline.IsHeading(name);
            if (
                Outline.IsLink(tree, node)
                && tree.Attribute(node, "href") is [not '#', ..] href
                && outline.Text(node) + outline.Images(node) > 0
            )
            {
                Links.Add(href);
                if (StandsAlone(tree, node))
                    TitleLinks.Add(href);
                longestLink = Math.Max(longestLink, outline.Text(node));
            }
            if (
                outline.OwnText(node) > 1
                && name is not ("a" or "li" or "p" or "b" or "i" or "em" or "strong" or "code")
            )
                Values++;
        }
        LongestLink = longestLink;
        Text = line.Parts.Sum(outline.Text);
        LinkText = line.Parts.Sum(outline.LinkText);
        HasImage = line.Parts.Any(part => outline.Images(part) > 0);
    }

    public HashSet<int> Places { get; } = [];
    public HashSet<string> Links { get; } = [];

    /// <summary>The links that are not part of a sentence.</summary>
    public HashSet<string> TitleLinks { get; } = [];
    public int Text { get; }
    public int LinkText { get; }
    public int LongestLink { get; }

    /// <summary>How many elements hold a text that is not part of a sentence or of a list.</summary>
    public int Values { get; }
    public bool HasImage { get; }
    public bool HasHeading { get; }
    public bool HasPrice { get; }

    private static bool StandsAlone(PageTree tree, int link) =>
        Outline.Of(tree).Text(link) > 0
        && (
            tree.Name(tree.Parent(link)) is not ("p" or "li" or "em" or "strong" or "span")
            || Outline.Of(tree).Text(tree.Parent(link)) < (2 * Outline.Of(tree).Text(link)) + 20
        );
}
