using SpiderHost.Formatting;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>Takes out what is not the article's own text from the element that holds it.</summary>
internal sealed class ContentCleaner(PageOutline outline, int root, int core, int headline)
{
    private readonly PageTree _tree = outline.Tree;
    private readonly ClutterRules _clutter = new(outline, root, headline);
    private readonly HashSet<int> _dropped = [];

    /// <summary>The blocks that have text of their own and are kept, in order.</summary>
    private readonly List<int> _blocks = [];
    private bool _followsImage;

    /// <summary>How much of the text that is left is in whole sentences. A table of data counts as none.</summary>
    public int Prose => _blocks.Where(block => outline[block].IsSentence).Sum(block => outline[block].OwnProse);

    /// <summary>A copy of the element with only the article in it.</summary>
    public (PageTree Tree, int Node) Clean()
    {
        if (IsDataTable(root))
            KeepWhole(root);
        else
            VisitChildren(root, root);
        _dropped.UnionWith(ContentEdges.Of(outline, _blocks, headline));
        _blocks.RemoveAll(_dropped.Contains);

        // A block is emptied and not taken out, so that the text on its two sides stays apart.
        return _tree.Prune(root, node =>
            _dropped.Contains(_tree.Parent(node)) || (!outline[node].IsBlock && _dropped.Contains(node))
        );
    }

    private void VisitChildren(int node, int block)
    {
        if (outline[node].OwnText > 0)
            _blocks.Add(node);
        for (var child = node + 1; child < _tree.End(node); child = _tree.End(child))
        {
            if (_tree.Name(child) is not null)
                Visit(child, block);
            if (outline[child].HasImage && outline[child].Text == 0)
                _followsImage = true;
            else if (outline[child].Text > 0 && (_tree.IsText(child) || _dropped.Contains(child)))
                _followsImage = false;
        }
    }

    private void Visit(int element, int block)
    {
        var mayGo = !_tree.Holds(element, core);
        if (mayGo && (_clutter.IsClutter(element, block) || (_followsImage && _clutter.MayBeCaption(element, block))))
            _dropped.Add(element);
        else if (mayGo && _clutter.IsCaptionedImage(element))
            DropWithin(element, node => _tree.IsText(node) || outline[node].IsBoilerplate);
        else if (_tree.Name(element) == "pre" || IsDataTable(element))
            KeepWhole(element);
        else
            VisitChildren(element, outline[element].IsBlock ? element : block);
    }

    private void KeepWhole(int element)
    {
        _blocks.Add(element);
        DropWithin(element, node => outline[node].Role == ElementRole.NotText || node == headline);
    }

    private void DropWithin(int element, Func<int, bool> isUnwanted) =>
        _dropped.UnionWith(Enumerable.Range(element, _tree.End(element) - element).Where(isUnwanted));

    // A table around the headline lays out the page.
    private bool IsDataTable(int element) =>
        _tree.Name(element) == "table"
        && !_tree.Holds(element, headline)
        && !(_tree.Holds(element, core) && _tree.Name(core) is not ("table" or "tbody"))
        && MarkdownTable.GridOf(_tree, element) is not null;
}
