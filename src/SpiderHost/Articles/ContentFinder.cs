using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>
/// Finds the element that holds the main text. It starts from the best group of paragraphs, and widens that while
/// the elements around it add more of the same.
/// </summary>
internal sealed class ContentFinder(PageOutline outline, int headline)
{
    /// <summary>After this much other prose since the headline, a group of paragraphs counts half.</summary>
    private const double HalvingDistance = 1000;
    private const int ParagraphLength = 80;

    private readonly PageTree _tree = outline.Tree;
    private (int Node, double Score) _best = (PageTree.None, 0);
    private int _proseSinceHeadline;

    /// <summary>The element, and the group of paragraphs within it. Null if the page has no prose.</summary>
    public (int Root, int Core)? Find()
    {
        Score(0, weight: 1);
        return _best.Node == PageTree.None ? null : (Widen(_best.Node), _best.Node);
    }

    /// <summary>
    /// Scores a node and all within it, and gives what it adds to its parent: a paragraph all its prose, and a group
    /// of paragraphs half, so that the closest element around the text wins.
    /// </summary>
    private (double Prose, bool IsGroup) Score(int node, double weight)
    {
        ref var own = ref outline[node];
        var nearness = NearnessToHeadline(node);
        weight = Math.Min(weight, WeightOf(node));
        _proseSinceHeadline += headline != PageTree.None && node > headline && weight == 1 ? own.OwnProse : 0;
        double prose = own.OwnProse;
        for (var child = node + 1; child < _tree.End(node); child = _tree.End(child))
        {
            if (outline[child].Text == 0 || _tree.IsText(child))
                continue;
            var inner = Score(child, weight);
            if (outline[child].IsBoilerplate)
                continue;

            // A mere wrapper stands for what it wraps.
            if (outline[child].Text == own.Text && own.Role != ElementRole.Body && inner.Prose > 0)
                return inner;
            prose += inner.IsGroup ? inner.Prose / 2 : inner.Prose;
        }

        var score = prose * weight * nearness * (1 - (own.LinkDensity / 2)) * (own.Role == ElementRole.Body ? 1.5 : 1);
        if (score > _best.Score)
            _best = (node, score);
        return (prose, prose > own.OwnProse);
    }

    private double WeightOf(int node) =>
        outline[node].Role switch
        {
            _ when _tree.Holds(node, headline) => 1,
            ElementRole.Comments => 0.05,
            ElementRole.Boilerplate or ElementRole.Teaser => 0.2,
            _ => 1,
        };

    private double NearnessToHeadline(int node) =>
        _tree.End(node) <= headline ? 0.4 : Math.Max(0.25, 1 / (1 + (_proseSinceHeadline / HalvingDistance)));

    private int Widen(int core)
    {
        var (root, prose, added) = (core, outline[core].Prose, 0);
        for (var inner = core; inner > 0 && !IsWholeArticle(inner); inner = _tree.Parent(inner))
        {
            var outer = _tree.Parent(inner);
            added += outline[outer].Prose - (outline[inner].IsBoilerplate ? 0 : outline[inner].Prose);
            if (added > prose * ShareNeededBeside(root) || (added > 0 && HasTwin(inner)))
                (root, prose, added) = (outer, prose + added, 0);
        }

        return root;
    }

    /// <summary>
    /// How much prose must stand around an element, as a share of its own, to be taken as more of it.
    /// </summary>
    private double ShareNeededBeside(int element) =>
        _tree.Name(element) switch
        {
            _ when outline[element].Role == ElementRole.Body => 1,

            // These are parts of a text, and seldom the whole.
            "p" or "ul" or "ol" or "li" or "dl" or "dd" or "blockquote" or "pre" or "table" or "tbody" => 0.02,
            _ => 0.3,
        };

    private bool IsWholeArticle(int node) =>
        _tree.Name(node) is "main" or "body"
        || (_tree.Holds(node, headline) && !(_tree.Name(node) == "section" && HasTwin(node)));

    /// <summary>True if the text goes on in a like element, as where adverts or headings cut it into parts.</summary>
    private bool HasTwin(int node)
    {
        var (name, classes) = (_tree.Name(node), _tree.Attribute(node, "class"));
        return (classes is not null || name == "section")
            && _tree
                .ChildElements(_tree.Parent(node))
                .Any(other =>
                    other != node
                    && outline[other] is { Prose: > ParagraphLength, IsBoilerplate: false, LinkDensity: < 0.3 }
                    && _tree.Name(other) == name
                    && _tree.Attribute(other, "class") == classes
                );
    }
}
