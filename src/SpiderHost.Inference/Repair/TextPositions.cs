using SpiderHost.Inference.Markup;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>Where each node stands in its page's text.</summary>
internal sealed class TextPositions
{
    private readonly int[] _before;

    private TextPositions(PageTree tree)
    {
        var outline = Outline.Of(tree);
        _before = new int[tree.End(0) + 1];
        for (var node = 0; node < tree.End(0); node++)
            _before[node + 1] = _before[node] + (tree.IsText(node) ? outline.Text(node) : 0);
        Headline = tree.Named("h1")
            .Concat(tree.Named("h2"))
            .Take(50)
            .FirstOrDefault(heading => outline.Text(heading) > 0 && Regions.Of(tree).IsContent(heading));
    }

    /// <summary>The first large heading of the content, or 0.</summary>
    public int Headline { get; }

    public static TextPositions Of(PageTree tree) => tree.Cache.Keep(0, () => new TextPositions(tree));

    public int Before(int node) => _before[node];
}
