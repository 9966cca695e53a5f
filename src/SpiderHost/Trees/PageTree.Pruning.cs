using AngleSharp.Dom;

namespace SpiderHost.Trees;

// Copies of a part of the page with some of its nodes left out.
internal sealed partial class PageTree
{
    /// <summary>For a pruned copy, the tree that it was made from and each node's number there.</summary>
    private (PageTree Tree, List<int> Nodes)? Original { get; init; }

    /// <summary>
    /// Copies a node with its ancestors and descendants, less the descendants that are left out and all within them.
    /// The copy shares this tree's text, so it costs only its nodes.
    /// </summary>
    public (PageTree Tree, int Node) Prune(int root, Func<int, bool> leavesOut)
    {
        var kept = new List<int>();
        for (var ancestor = root; ancestor > 0; ancestor = Parent(ancestor))
            kept.Add(ancestor);
        kept.Add(0);
        kept.Reverse();
        var newRoot = kept.Count - 1;
        for (var node = root + 1; node < End(root);)
        {
            if (leavesOut(node))
                node = End(node);
            else
                kept.Add(node++);
        }

        var copy = new PageTree(Renumber(kept), kinds, attributes, names, texts)
        {
            IsXml = IsXml,
            Original = (this, kept),
            Templates = Templates is null ? null : TemplatesAmong(kept, Templates),
        };
        return (copy, newRoot);
    }

    private static Dictionary<int, string> TemplatesAmong(List<int> kept, IReadOnlyDictionary<int, string> all) =>
        kept.Index().Where(node => all.ContainsKey(node.Item)).ToDictionary(node => node.Index, node => all[node.Item]);

    private TreeNode[] Renumber(List<int> kept)
    {
        var copy = new TreeNode[kept.Count];
        copy[0] = nodes[0] with { End = kept.Count };
        for (var node = 1; node < kept.Count; node++)
        {
            // On the way up from the node before to this one's parent, each node ends here.
            var parent = node - 1;
            while (kept[parent] != Parent(kept[node]))
            {
                copy[parent].End = node;
                parent = copy[parent].Parent;
            }

            copy[node] = nodes[kept[node]] with { Parent = parent, End = kept.Count };
        }

        return copy;
    }

    private DomLink CopyDom(PageTree original, List<int> kept)
    {
        var copies = kept.ConvertAll(node => original.Dom.Node(node).Clone(deep: false));
        for (var node = 1; node < copies.Count; node++)
            copies[Parent(node)].AppendChild(copies[node]);
        return new DomLink(new PageDom((IDocument)copies[0], IsXml), copies[0], End(0));
    }
}
