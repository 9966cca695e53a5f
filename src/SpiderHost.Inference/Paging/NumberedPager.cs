using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Paging;

/// <summary>A row of page numbers, such as "1 [2] 3 4 ... 9".</summary>
/// <param name="Element">The smallest element that holds them.</param>
/// <param name="Current">The text node of the page's own number, if it is shown.</param>
/// <param name="Following">The link with the number after that, if there is one.</param>
internal sealed partial record NumberedPager(int Element, int Current, int Following)
{
    private const int MaxLevels = 5;
    private const int MaxNodes = 4000;
    private const int MaxPagers = 200;

    public static List<NumberedPager> In(Response page)
    {
        var (tree, outline) = (page.Tree, Outline.Of(page.Tree));
        var (pagers, tried) = (new List<NumberedPager>(), new HashSet<int>());
        foreach (var link in tree.Named("a"))
        {
            if (tried.Count > MaxPagers * MaxLevels)
                break;
            if (
                outline.Text(link) is 0 or > 16
                || (pagers.Count > 0 && link < tree.End(pagers[^1].Element))
                || Number().Match(ReadableText.Of(tree, link)) is { Success: false }
            )
                continue;
            var element = tree.Parent(link);
            for (
                var level = 0;
                level < MaxLevels && element > 0 && tree.End(element) - element < MaxNodes && tried.Add(element);
                level++
            )
            {
                var entries = EntriesIn(tree, element);
                if (entries.Count > 1 && Read(page, element, entries) is { } pager)
                {
                    pagers.Add(pager);
                    break;
                }
                element = tree.Parent(element);
            }
        }
        // A forum shows the pages of each long thread beside its title.
        if (pagers.Count(pager => pager.Current == PageTree.None) > 2)
            pagers.RemoveAll(pager => pager.Current == PageTree.None);
        return pagers;
    }

    private static NumberedPager? Read(Response page, int element, List<Entry> entries)
    {
        var tree = page.Tree;
        var inOrder = entries.Zip(entries.Skip(1)).Count(pair => Math.Abs(pair.Second.First - pair.First.Last) == 1);
        var isYears = entries.TrueForAll(entry => entry.First is > 1900 and < 2100);
        var isCalendar = entries.Count is >= 28 and <= 42 && entries.Count(entry => entry.Link == PageTree.None) > 3;
        if (
            inOrder == 0
            || inOrder * 3 < entries.Count - 1
            || isYears
            || isCalendar
            || Outline.Of(tree).Text(element) > 150 + (entries.Count * 12)
        )
            return null;

        bool HasNeighbour(Entry entry) =>
            entries.Exists(other =>
                other.Link != PageTree.None && (other.First == entry.Last + 1 || other.Last == entry.First - 1)
            );
        var current = entries.Find(entry =>
            IsMarked(tree, entry.Node, element) && !entries.TrueForAll(each => IsMarked(tree, each.Node, element))
        )
            ?? entries.Find(entry => entry.Link == PageTree.None && HasNeighbour(entry))
            ?? entries.Find(entry =>
                entry.Link != PageTree.None
                && LeadsHere(page, entry.Link)
                && !entries.TrueForAll(each => LeadsHere(page, each.Link))
            );
        if (current is null && entries.Count(entry => entry.Link != PageTree.None) < 2)
            return null;
        // With no number marked, the page's own is the one that is missing.
        var beforeGap = entries
            .Zip(entries.Skip(1))
            .Where(pair => pair.Second.First == pair.First.Last + 2)
            .Select(pair => pair.First)
            .FirstOrDefault();
        var number = current?.Last ?? (entries[0].First == 2 ? 1 : beforeGap?.Last + 1 ?? -1);
        var following = entries.Find(entry => entry.First == number + 1 && entry.Link != PageTree.None);
        return new(element, current?.Node ?? PageTree.None, following?.Link ?? PageTree.None);
    }

    private static List<Entry> EntriesIn(PageTree tree, int element)
    {
        var entries = new List<Entry>();
        for (var node = element; node < tree.End(element); node++)
        {
            if (
                !tree.IsText(node)
                || Outline.Of(tree).Text(node) is 0 or > 16
                || Number().Match(ReadableText.Collapse(tree.StringValue(node))) is not { Success: true } found
            )
                continue;
            var link = tree.Closest(node, "a");
            var numbers = found
                .Groups["n"]
                .Captures.Select(each => int.Parse(each.ValueSpan, CultureInfo.InvariantCulture))
                .ToList();
            entries.Add(
                new(node, link > element && Outline.IsLink(tree, link) ? link : PageTree.None, numbers[0], numbers[^1])
            );
        }
        return entries;
    }

    private static bool IsMarked(PageTree tree, int text, int pager)
    {
        for (var node = tree.Parent(text); node > pager; node = tree.Parent(node))
        {
            if (
                tree.Attribute(node, "aria-current") is not (null or "false")
                || Outline.Of(tree).Classes(node).Any(CurrentName().IsMatch)
            )
                return true;
        }
        return false;
    }

    private static bool LeadsHere(Response page, int link) =>
        link == PageTree.None
        || page.Tree.Attribute(link, "href") is ['#', ..] or ""
        || page.UrlJoin(page.Tree.Attribute(link, "href"))?.Split('#')[0] == page.Url;

    [GeneratedRegex(
        @"^[\s\[(|·,-]*(?:page |第)?(?<n>[0-9]{1,6})(?: ?[-–] ?(?<n>[0-9]{1,6}))? ?[页頁]?[\s\])|·,.-]*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Number();

    [GeneratedRegex(
        @"(?<!in|un|non-?|not-?)(?:active|current|selected)|(?:^|[-_])(?:on|cur|curr|now|sel|here|this)(?:page)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CurrentName();

    /// <summary>A number, or a range such as 11-20.</summary>
    private sealed record Entry(int Node, int Link, int First, int Last);
}
