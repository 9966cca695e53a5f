using System.Text.RegularExpressions;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Listings;

/// <summary>The link by which each line leads to its own page or file.</summary>
internal sealed partial record MainLink(Slot Slot, List<string?> Urls)
{
    private const double MaxCost = 30;

    /// <summary>Null if no link is in most lines and differs from line to line.</summary>
    public static MainLink? Of(IReadOnlyList<Block> lines)
    {
        var links = Template
            .SlotsOf(lines, findsLists: false)
            .Where(slot => slot.Name == "a")
            .Select(slot => new MainLink(slot, slot.Values(UrlOf)))
            .Where(link => link.Urls.Exists(url => url is not null))
            .Take(100)
            .ToList();
        return links
            .Select(link => (Link: link, Score: link.Rate(links)))
            .Where(each => each.Score > 0)
            .OrderByDescending(each => each.Score)
            .FirstOrDefault()
            .Link;
    }

    /// <summary>A field whose first match is the link. In a line that lacks this one, it may find its like.</summary>
    public FieldDraft? Write(IReadOnlyList<Block> lines, SlotFields fields)
    {
        if (
            fields.Read(Slot, FieldDraft.Of) is { Draft.Source: FieldSource.Column } inColumn
            && inColumn.Found.Count <= Slot.Count
            && Slot.Count >= 0.9 * lines.Count
        )
            return inColumn.Draft with { Type = FieldType.Url };
        var targets = Slot.Targets()
            .Zip(Urls, (target, url) =>
                target with
                {
                    Tolerates = other =>
                        url is null
                        || (
                            other > target.Elements[0] && Slot.Name == target.Tree.Name(other) && IsLater(target, other)
                        )
                        || UrlOf(target.Scope.At(other)) == url,
                }
            )
            .ToList();
        var drafts = QueryWriter
            .Candidates(targets, MaxCost)
            .Take(4)
            .Concat(QueryWriter.Candidates(targets).Take(1))
            .Select(query => FieldDraft.Of(query.Text) with { Type = FieldType.Url });
        return drafts
            .Take(4)
            .MaxBy(draft => Candidate.TextsOf(draft, lines.Select(line => line.Head)).Count(url => url is not null));
    }

    // A second link beside the first, such as one to a corrected version, does no harm.
    private static bool IsLater(QueryTarget target, int other) =>
        target.Tree.Parent(other) == target.Tree.Parent(target.Elements[0]);

    private static string? UrlOf(NodeSelector link) =>
        link.Attr("href") is { } href
        && !link.Page.StaysOnPage(href.Trim())
        && link.Page.UrlJoin(href) is { } url
        && url != link.Page.Url
            ? url
            : null;

    private double Rate(List<MainLink> all)
    {
        var (found, elements) = (Urls.OfType<string>().ToList(), Slot.Elements.ToList());
        var (coverage, variety) = ((double)found.Count / Urls.Count, (double)found.Distinct().Count() / found.Count);
        if (coverage < 0.4 || variety < 0.6)
            return 0;
        var texts = elements.ConvertAll(link => link.Text());
        var length =
            elements.Average(link => Math.Min(Outline.Of(link.Tree).Text(link.Node), 60))
            * texts.Distinct().Count()
            / texts.Count;
        var isTitle = Slot
            .Ancestors.Take(3)
            .Concat(Slot.Children)
            .Prepend(Slot)
            .Any(slot =>
                Outline.IsHeading(slot.Name)
                || (slot.Parent is not null && TitleName().IsMatch(slot.First.Attr("class") ?? ""))
            );
        var echoes = all.Count(other =>
            other != this
            && other.Urls.Zip(Urls).ToList().Share(pair => pair.First is not null && pair.First == pair.Second) > 0.5
        );
        var isAside =
            found.Share(AsideUrl().IsMatch) > 0.5
            || AsideName()
                .IsMatch($"{Slot.First.Attr("class")} {Slot.First.Attr("rel")} {Slot.Parent?.First.Attr("class")}");
        var score =
            1
            + (length / 20)
            + (isTitle ? 2 : 0)
            + Math.Min(echoes, 2)
            + (found.Share(LinkKinds.IsFile) * (found.Exists(LinkKinds.IsImage) ? -0.5 : 1));
        return isAside && !isTitle && echoes == 0 && length < 25
            ? 0
            : score * coverage * variety * variety * (isAside ? 0.4 : 1);
    }

    [GeneratedRegex("title|headline|heading|subject|name", RegexOptions.IgnoreCase)]
    private static partial Regex TitleName();

    [GeneratedRegex(
        @"[/?&](?:tags?|category|author|share|sharer|login|sign_?in|cart|add-to-cart|wishlist|compare|vote)\b"
            + @"|#comments?|#respond",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AsideUrl();

    [GeneratedRegex(@"(?:^|\s)(?:tag|author|avatar|share|category)(?:\s|$)", RegexOptions.IgnoreCase)]
    private static partial Regex AsideName();
}
