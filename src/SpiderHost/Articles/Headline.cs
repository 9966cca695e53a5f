using System.Text.RegularExpressions;
using SpiderHost.Formatting;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Articles;

/// <summary>
/// Finds an article's title. The heading that a reader sees is preferred, and the page's metadata tells which it is.
/// </summary>
internal sealed partial class Headline
{
    private const int MaxLength = 300;
    private const int MaxCandidates = 200;
    private const int MaxNodes = 100;

    private readonly PageOutline _outline;
    private readonly PageMetadata _metadata;
    private readonly List<string> _titles;

    public Headline(PageOutline outline, PageMetadata metadata)
    {
        (_outline, _metadata) = (outline, metadata);
        _titles =
        [
            .. metadata
                .Metas("og:title", "twitter:title")
                .Concat(metadata.OfArticle("headline"))
                .Append(metadata.Title)
                .OfType<string>()
                .Select(WithoutSiteName)
                .Where(title => !metadata.IsSiteName(title)),
        ];
        Node = FindHeading();
    }

    /// <summary>The heading, if the page has one for the title.</summary>
    public int Node { get; }

    public string? Text => Node == PageTree.None ? _titles.FirstOrDefault() : TextOf(TitleWithin(Node));

    private int FindHeading()
    {
        var titles = _titles.ConvertAll(TextKeys.PairsIn);
        var (best, bestScore) = (PageTree.None, 0.5);
        foreach (var element in Candidates())
        {
            var text = TextOf(element);
            var pairs = TextKeys.PairsIn(text);
            var likeness = titles.Select(title => TextKeys.Likeness(title, pairs)).DefaultIfEmpty().Max();
            if (ScoreOf(element, likeness) is var score && score > bestScore && !_metadata.IsSiteName(text))
                (best, bestScore) = (element, score);
        }

        return best;
    }

    /// <summary>
    /// The headings, and for pages that have none for it, the other blocks that are as long as a title.
    /// </summary>
    private IEnumerable<int> Candidates()
    {
        var lengths = _titles.ConvertAll(title => PageOutline.LengthOf(title));
        var blocks = _outline.Blocks.Where(block => lengths.Contains(_outline[block].Text));
        return _outline
            .Headings.OrderBy(heading => _outline.Tree.Name(heading) != "h1")
            .Take(MaxCandidates)
            .Union(blocks.Take(MaxCandidates))
            .Where(element => _outline[element].Text is > 0 and < MaxLength)
            .Where(element => _outline.Tree.End(element) - element < MaxNodes);
    }

    private double ScoreOf(int element, double likeness)
    {
        var score = Layout.HeadingLevel(_outline.Tree.Name(element)) switch
        {
            1 => likeness + 0.6,
            0 => likeness > 0.95 ? 0.8 : 0,
            _ => likeness > 0.7 ? likeness : 0,
        };
        if (score == 0 || IsLogo(element) || (_outline[element].HasLinkedHeading && likeness < 0.7))
            return 0;
        return _titles.Count > 0 && _outline.IsWithin(element, ElementRole.Boilerplate) ? score - 0.15 : score;
    }

    /// <summary>A heading may hold a label above the title as well, in an element beside the title's.</summary>
    private int TitleWithin(int heading)
    {
        var keys = _titles.ConvertAll(TextKeys.Of);
        if (keys.Contains(TextKeys.Of(TextOf(heading))))
            return heading;
        return _outline
            .Tree.ChildElements(heading)
            .Where(child => _outline[child].Text * 2 > _outline[heading].Text)
            .FirstOrDefault(child => keys.Contains(TextKeys.Of(TextOf(child))), heading);
    }

    private bool IsLogo(int heading)
    {
        var tree = _outline.Tree;
        var link = tree.NextNamed("a", heading, tree.End(heading)) is not PageTree.None and var inner
            ? inner
            : tree.Closest(heading, "a");
        return link != PageTree.None && HomePage().IsMatch(tree.Attribute(link, "href") ?? "");
    }

    /// <summary>Without such parts as a link to edit it, unless all of its text is called boilerplate.</summary>
    private string TextOf(int heading) =>
        ReadableText.Of(_outline.Tree, heading, (_, inner) =>
            _outline[inner].Role == ElementRole.NotText
            || (_outline[inner].IsBoilerplate && _outline[inner].Text < _outline[heading].Text)
        );

    private string WithoutSiteName(string title)
    {
        var separators = Separator().Matches(title);
        if (separators.Count == 0)
            return title;
        var (first, last) = (separators[0], separators[^1]);
        var tail = title[(last.Index + last.Length)..];
        if (_metadata.IsSiteName(tail, slack: 12))
            return title[..last.Index];
        if (_metadata.IsSiteName(title[..first.Index], slack: 4))
            return title[(first.Index + first.Length)..];
        return last.Value.Contains('|') && tail.Length < last.Index ? title[..last.Index] : title;
    }

    [GeneratedRegex(@" (?:[-–—·•»/]|::) | ?[|｜] ?")]
    private static partial Regex Separator();

    [GeneratedRegex(@"^(?:(?:https?:)?//[^/]+/?|/)$")]
    private static partial Regex HomePage();
}
