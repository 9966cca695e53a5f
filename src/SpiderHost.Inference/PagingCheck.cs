using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Paging;

namespace SpiderHost.Inference;

/// <summary>Chooses the way to the next page by reading page 2.</summary>
/// <param name="Paging">Null if there is no next page.</param>
/// <param name="Second">Page 2, if it was read.</param>
/// <param name="Remark">What went wrong, if the user should know.</param>
internal sealed record PagingCheck(PagingDraft? Paging, Response? Second, string? Remark)
{
    private const int MaxRequests = 3;

    public static async Task<PagingCheck> Run(PageAnalysis first, SiteDraft site, PageReader reader)
    {
        var own = Keys(site, first.Page)!;
        var ways = first
            .Pagings()
            .Select(paging =>
                (
                    Paging: paging,
                    Request: new Reading(site with { Paging = paging }, first.Page).NextRequests.FirstOrDefault()
                )
            )
            .Where(way => way.Request is not null)
            .GroupBy(way => (way.Request!.Url, way.Request.Body.Length));
        string? remark = null;
        foreach (var same in ways.Take(MaxRequests))
        {
            var (paging, request) = same.First();
            var second = await reader.Read(request! with { Render = site.RendersListing ? RenderMode.Always : null });
            if (second is null)
            {
                // The page may be down for a moment, and a spider that stopped at page 1 would seem complete.
                if (!paging.IsGuess && reader.Status is not (404 or 410))
                    return new(
                        paging,
                        null,
                        $"The next link is unchecked, as {request.Url} could not be read: {reader.Problem}."
                    );
                remark ??= paging.IsGuess
                    ? null
                    : $"The next link was left out, as {request.Url} gave {reader.Problem}.";
            }
            else if (
                Keys(site, second) is { } keys
                && keys.Except(own).Count() * (paging.IsGuess ? 2 : 10) > keys.Count
            )
            {
                return new(Lasting([.. same.Select(way => way.Paging)], second), second, null);
            }
            else
            {
                remark ??= paging.IsGuess ? null : $"The next link was left out, as {request.Url} has no new lines.";
            }
        }
        return new(null, null, remark);
    }

    /// <summary>The first way that also leads from page 2 to where its own pager does, and nowhere else.</summary>
    private static PagingDraft Lasting(List<PagingDraft> ways, Response second)
    {
        if (!second.IsMarkup || ways[0].NextUrl?.Text == "link:next")
            return ways[0];
        var third = NextLinkFinder.In(second).FirstOrDefault()?.Target;
        List<string> Targets(PagingDraft way) =>
            [
                .. new Reading(new SiteDraft { Paging = way }, second)
                    .NextRequests.Select(request => request.Url.Split('#')[0])
                    .Distinct(),
            ];
        return ways.Find(way => way.Counter is not null || Targets(way).SequenceEqual(third is null ? [] : [third]))
            ?? ways[0];
    }

    /// <summary>What tells a page's lines from those of another page.</summary>
    private static HashSet<string>? Keys(SiteDraft site, Response page) =>
        Reading
            .Try(site, page)
            ?.Lines.Select(line =>
                site.Lines is null ? $"{page.Read(SiteDraft.ToSet(site.OnDetailPage.Take(1)))}"
                : line.IsPostBack || line.DetailUrl is null ? $"{line.ToItem()}"
                : Crawling.SessionIds.Remove(line.DetailUrl)
            )
            .ToHashSet();
}
