using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Hosting;
using SpiderHost.Spiders;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Shows each page to the <see cref="BlockDetector"/> once, before anything that its callback yields is taken.
/// </summary>
internal sealed class BlockPageFilter(BlockDetector detector)
{
    /// <summary>False if the callback's output is not to be taken.</summary>
    /// <param name="page">The page.</param>
    /// <param name="response">What its callback got.</param>
    /// <param name="first">The first item or request that the callback yielded, or else what it threw, or null.</param>
    public bool Admits(Page page, Response response, object? first)
    {
        if (page.IsExamined)
            return page.SiteFailure is null;
        page.IsExamined = true;
        var queries = response.Queries!;
        var isDescribed = page.Code.Spider.RoleOf(page.Request) != PageRole.Unknown;
        var threw = first is Exception and not (FetchException or DropException);
        if (!queries.IsBlank && !(threw && queries.Matched == 0))
        {
            if (queries.Matched > 0 || first is Item or Request)
                detector.RecordGood(response, isDescribed || first is Item);
            return true;
        }

        var outcome = first switch
        {
            Item item when isDescribed || item.Values.Any(FillRates.IsEmpty) => BlankOutcome.EmptyValues,
            Item or Request => BlankOutcome.Content,
            _ => threw ? BlankOutcome.Threw : BlankOutcome.NoOutput,
        };

        page.Sighting = detector.Examine(response, outcome);
        if (page.Sighting is not { Page: var repeated })
            return true;
        if (repeated.IsBlock)
            page.SiteFailure = BlockDetector.FailureOf(page.Request, response);

        // Of several requests that are redirected to one page, only the first gives output.
        var isDuplicate =
            response.Redirects.Count > 0 && repeated.Count > 1 && page.Request.ListingState.LineKey is null;
        return !repeated.IsBlock && !isDuplicate;
    }
}
