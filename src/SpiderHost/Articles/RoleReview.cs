using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>
/// Corrects the roles that the markup gave by the page's shape, and then sums up the prose that is left.
/// </summary>
internal static class RoleReview
{
    private const int MaxTeaserLength = 700;

    public static void Apply(PageOutline outline, int headline)
    {
        var tree = outline.Tree;
        for (var node = 1; node < tree.End(0); node++)
        {
            if (outline[node].Text == 0 || tree.IsText(node))
                continue;
            if (IsWrapper(outline, node, headline))
                outline[node].Role = ElementRole.None;
            MarkTeasers(outline, node, headline);
        }

        for (var node = tree.End(0) - 1; node > 0; node--)
        {
            ref var own = ref outline[node];
            own.Prose += own.OwnProse;
            outline[tree.Parent(node)].Prose += own.IsBoilerplate ? 0 : own.Prose;
        }
    }

    /// <summary>Such names as "content-sidebar" and "ad-wrapper" are also given to what holds most of a page.</summary>
    private static bool IsWrapper(PageOutline outline, int node, int headline)
    {
        var (tree, own) = (outline.Tree, outline[node]);
        if (own.Role is not (ElementRole.Boilerplate or ElementRole.Comments))
            return false;
        if (tree.Holds(node, headline))
            return own.AllProse * 4 > outline[0].AllProse;
        return own.Role == ElementRole.Boilerplate
            && tree.Name(node) is not ("aside" or "footer" or "nav")
            && own.AllProse > outline[0].AllProse * 0.7;
    }

    /// <summary>Marks the children that each stand for another page, where there are several.</summary>
    private static void MarkTeasers(PageOutline outline, int parent, int headline)
    {
        if (outline[parent] is { HasLinkedHeading: false, HasLinkedImage: false })
            return;
        var tree = outline.Tree;

        // Cards among an article's own paragraphs are the entries of its list, such as ten books to read.
        if (tree.ChildElements(parent).Count(child => tree.Name(child) == "p" && outline[child].IsSentence) > 1)
            return;
        var cards = tree.ChildElements(parent).Where(child => IsCard(outline, child, headline));
        foreach (var alike in cards.GroupBy(tree.Name).Where(group => group.Count() > 1))
        {
            foreach (var card in alike.Where(card => !tree.Holds(card, headline)))
                outline[card].Role = (ElementRole)Math.Max((byte)outline[card].Role, (byte)ElementRole.Teaser);
        }
    }

    private static bool IsCard(PageOutline outline, int element, int headline)
    {
        var (own, name) = (outline[element], outline.Tree.Name(element));
        if (own.Text == 0 || name is not ("article" or "div" or "li" or "section" or "a"))
            return false;
        if (name == "article" || IsPost(outline.Tree, element))
        {
            var followsHeadline = headline != PageTree.None && element > headline;
            return own.HasLinkedHeading || (own.HasLinkedImage && followsHeadline && own.Text < MaxTeaserLength * 2);
        }

        return own.Text < MaxTeaserLength && (own.HasLinkedHeading || (own.HasLinkedImage && own.SiteLinkText > 0));
    }

    private static bool IsPost(PageTree tree, int element) =>
        tree.Attribute(element, "class")?.Split(' ').Any(name => name is "post" or "hentry" or "entry") == true;
}
