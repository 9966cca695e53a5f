namespace SpiderHost.Articles;

/// <summary>Recognises a list of other pages, whose best text is still no article.</summary>
internal static class ListPages
{
    private const int MinSummaries = 3;
    private const int MinOpening = 200;
    private const int MaxIntroductionLength = 600;

    /// <summary>
    /// The text is summaries, each under a heading that links to its page. An article that lists ten things also has
    /// such headings, but it starts with a paragraph of its own.
    /// </summary>
    public static bool IsSummaries(PageOutline outline, int root)
    {
        var headings = outline.Headings.FindAll(heading => outline.Tree.Holds(root, heading) && !IsAside(heading));
        var linked = headings.FindAll(heading => outline[heading].HasLinkedHeading);
        return linked.Count >= MinSummaries
            && linked.Count * 2 > headings.Count
            && Enumerable.Range(root, Math.Max(0, linked[0] - root)).Sum(node => outline[node].OwnProse) < MinOpening;

        bool IsAside(int node)
        {
            while (node != root && !outline[node].IsBoilerplate)
                node = outline.Tree.Parent(node);
            return node != root;
        }
    }

    /// <summary>The text is short beside the teasers around it.</summary>
    public static bool IsIntroduction(PageOutline outline, int prose) =>
        prose < MaxIntroductionLength && outline.TeaserText > prose * 2;
}
