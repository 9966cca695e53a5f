using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Markup;

/// <summary>The part of a page that holds one record: an element, perhaps with some siblings after it.</summary>
/// <param name="Head">The element that queries are asked of.</param>
/// <param name="End">The node after the last one that belongs to it.</param>
internal sealed record Block(NodeSelector Head, int End)
{
    public PageTree Tree => Head.Tree;

    /// <summary>The head and those siblings.</summary>
    public IEnumerable<int> Parts
    {
        get
        {
            for (var part = Head.Node; part != PageTree.None && part < End; part = Tree.NextElement(part))
                yield return part;
        }
    }

    public static Block Of(NodeSelector element) => new(element, element.Tree.End(element.Node));

    public bool Holds(int node) => node >= Head.Node && node < End;
}
