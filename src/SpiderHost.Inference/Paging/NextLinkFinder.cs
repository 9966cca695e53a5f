using System.Text.RegularExpressions;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Sites.Links;
using SpiderHost.Trees;
using SpiderHost.Urls;

namespace SpiderHost.Inference.Paging;

/// <summary>A link that may lead to the next page.</summary>
/// <param name="Element">The link.</param>
/// <param name="Target">Its absolute URL with no fragment, or a postback's script.</param>
/// <param name="Says">How clearly the link itself says that it is the next one.</param>
internal sealed record NextLink(int Element, string Target, double Says)
{
    /// <summary>What its URL and its place add to that, or take away.</summary>
    public double Context { get; init; }

    /// <summary>The pager in which it has the number after the current one.</summary>
    public NumberedPager? Pager { get; init; }
    public UrlStep? Step { get; init; }
}

/// <summary>The links that lead to one page, and how sure it is that this is the next page.</summary>
internal sealed record NextPage(List<NextLink> Links, double Score)
{
    public string Target => Links[0].Target;

    /// <summary>Its URL or its place shows that it is part of a pager.</summary>
    public bool IsInPager => IsNumbered || Links.Exists(link => link.Context >= 1);

    /// <summary>
    /// Numbers show that it is a page of the same thing, where a bare "next" may lead to another article.
    /// </summary>
    public bool IsNumbered =>
        Links.Exists(link => link.Pager is not null || link.Step is { IsNamed: true, IsOneOn: true });
}

/// <summary>Finds a page's next link by its words, arrows, names, number and URL.</summary>
internal sealed partial class NextLinkFinder
{
    private const double MinScore = 3;
    private const int MaxLinks = 20_000;

    private readonly Response _page;
    private readonly PageTree _tree;
    private readonly Outline _outline;
    private readonly List<NumberedPager> _pagers;
    private readonly Dictionary<int, string> _names = [];

    private NextLinkFinder(Response page) =>
        (_page, _tree, _outline, _pagers) = (page, page.Tree, Outline.Of(page.Tree), NumberedPager.In(page));

    /// <summary>The likely next pages, from the likeliest down.</summary>
    public static List<NextPage> In(Response page)
    {
        var finder = new NextLinkFinder(page);
        return
        [
            .. page
                .Tree.Named("link")
                .Take(MaxLinks)
                .Concat(page.Tree.Named("a").Take(MaxLinks))
                .Select(finder.Rate)
                .OfType<NextLink>()
                .GroupBy(link => link.Target)
                .Select(links => new NextPage(
                    [.. links.OrderByDescending(link => link.Says + link.Context)],
                    ScoreOf([.. links])
                ))
                .Where(next => next.Score >= MinScore)
                .OrderByDescending(next => next.Score),
        ];
    }

    /// <summary>Where a link leads, or null if that is no other page.</summary>
    public static string? TargetOf(NodeSelector link)
    {
        var page = link.Page;
        if (
            link.Attr("href") is null
            || LinkReader.Of(link) is not { Length: > 0 } written
            || page.StaysOnPage(written)
        )
            return null;
        if (PostBack.Of(written, page) is not null)
            return written;
        return
            page.Resolve(written) is { } url
            && (url.HasAppRoute && page.IsRendered ? url.ToString() : url.WithoutFragment) is var target
            && target != page.Url
            ? target
            : null;
    }

    // A number and a word that agree are surer than either alone.
    private static double ScoreOf(List<NextLink> links) =>
        links.Max(link => link.Says + link.Context)
        + (links.Where(link => link.Says > 1).DistinctBy(link => link.Says).Count() > 1 ? 1 : 0);

    private NextLink? Rate(int link)
    {
        var pager = _pagers.Find(each => each.Following == link);
        var says = Says(link, pager is not null);
        // In a language that is not known here, only the URL can tell.
        if (
            says is >= 0 and < 1
            && _tree.Name(link) == "a"
            && _outline.Text(link) <= 20
            && (
                PageParameter().IsMatch(_tree.Attribute(link, "href") ?? "")
                || _pagers.Exists(each =>
                    each is { Current: PageTree.None, Following: PageTree.None }
                    && link > each.Element
                    && link < _tree.End(each.Element)
                )
            )
        )
            says = 1;
        if (says <= 0 || TargetOf(new NodeSelector(_page, _tree, link)) is not { } target)
            return null;
        var step = UrlStep.Between(_page.Url, target);
        if (says <= 1 && step is not { IsOnlyChange: true })
            return null;
        var around = string.Join(' ', Ancestors(link).Take(4).Select(NamesOf));
        var numbered = _pagers.Find(each => IsNear(link, each.Element));
        var context = step switch
        {
            { IsNamed: true, IsOneOn: true } => 2,
            { IsNamed: true, IsBack: true } => -3,
            { IsNamed: true, From: null, To: 1 } => 1,
            { IsNamed: true } => -1,
            { IsOneOn: true } => 1,
            _ => 0.0,
        };
        context += numbered is not null || PagerWords.NamesPager(around) ? 1 : 0;
        context -= PagerWords.NamesOtherThing(around) && step is not { IsNamed: true } ? 3 : 0;
        context -= IsOnAnotherSite(target) ? 3 : 0;
        // Where the numbers show the next page, an arrow that leads elsewhere jumps ahead. On the last, it leads back.
        if (pager is null && numbered is { Current: not PageTree.None } && PagerWords.ArrowsIn(LabelOf(link)) > 0)
            context -=
                numbered.Following == PageTree.None || TargetOf(new(_page, _tree, numbered.Following)) != target
                    ? 2
                    : 0;
        return new(link, target, says)
        {
            Context = context,
            Pager = pager,
            Step = step,
        };
    }

    private double Says(int link, bool followsCurrent)
    {
        if (_tree.Attribute(link, "rel")?.Split(' ').Contains("next", StringComparer.OrdinalIgnoreCase) == true)
            return _tree.Name(link) == "link" ? 3.5 : 3.6;
        if (_tree.Name(link) == "link" || _outline.Text(link) > 60)
            return 0;
        var text = LabelOf(link);
        string[] labels = [text, _tree.Attribute(link, "aria-label") ?? "", _tree.Attribute(link, "title") ?? ""];
        var names = string.Join(
            ' ',
            Enumerable.Range(link, Math.Min(_tree.End(link) - link, 8)).Concat(Wrappers(link)).Select(NamesOf)
        );
        if (
            Wrappers(link)
                .Prepend(link)
                .Any(node =>
                    _outline.Classes(node).Contains("disabled") || _tree.Attribute(node, "aria-disabled") == "true"
                )
        )
            return -1;
        if (labels.Any(PagerWords.IsNext))
            return 3.4;
        if (followsCurrent)
            return 2.5;
        if (_tree.Attribute(link, "rel")?.Contains("prev") == true)
            return -1;
        if (labels.Any(PagerWords.IsOtherWay))
            // Some blogs call the older posts the previous ones, so only the URL can tell.
            return text.Length > 3 ? 0.4 : 0;
        var arrows = PagerWords.ArrowsIn(text);
        if (PagerWords.NamesNext(names) && !text.Any(char.IsDigit))
            return names.Contains("last") && arrows != 1 ? 1
                : text.Length < 4 ? 2.4
                : names.Contains("right") ? 0.9
                : 2;
        if (arrows > 0)
            return PagerWords.IsOtherWay(names) ? 0.2
                : arrows == 1 ? 2
                : 1.6;
        if (labels.Any(PagerWords.MentionsNext) || PagerWords.IsMore(text))
            return 1.5;
        return PagerWords.EndsWithArrow(text) ? 1
            : text.Length < 30 && PagerWords.NamesPager(names + NamesOf(_tree.Parent(link))) ? 0.3
            : 0;
    }

    private string LabelOf(int link)
    {
        if (_outline.Text(link) > 0)
            return ReadableText.Of(_tree, link);
        var image = _tree.NextNamed("img", link, _tree.End(link));
        return image == PageTree.None ? "" : _tree.Attribute(image, "alt") ?? _tree.Attribute(image, "title") ?? "";
    }

    /// <summary>The elements around a link that hold nothing else.</summary>
    private IEnumerable<int> Wrappers(int link) =>
        Ancestors(link)
            .Skip(1)
            .Take(2)
            .TakeWhile(node => _outline.Links(node) == 1 && _outline.Text(node) <= _outline.Text(link) + 3);

    private IEnumerable<int> Ancestors(int node)
    {
        for (; node > 0 && _tree.Name(node) != "body"; node = _tree.Parent(node))
            yield return node;
    }

    private bool IsNear(int link, int pager) =>
        Ancestors(pager)
            .Take(3)
            .Any(node => link > node && link < _tree.End(node) && _outline.Text(node) < _outline.Text(pager) + 80);

    private string NamesOf(int node)
    {
        if (_names.TryGetValue(node, out var names))
            return names;
        var file = _tree.Name(node) == "img" ? _tree.Attribute(node, "src")?.Split('/')[^1] : null;
        var all = string.Join(
            ' ',
            _tree.Attribute(node, "class"),
            _tree.Attribute(node, "id"),
            _tree.Attribute(node, "data-testid"),
            file
        );
        return _names[node] = string.Join(' ', ClassNames.Words(all[..Math.Min(all.Length, 300)]));
    }

    private bool IsOnAnotherSite(string target) =>
        WebUrl.Parse(target) is { } url && WebUrl.Parse(_page.Url) is { } own && !LinkKinds.IsSameSite(url, own);

    [GeneratedRegex(@"[?&/]paged?[=/][0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex PageParameter();
}
