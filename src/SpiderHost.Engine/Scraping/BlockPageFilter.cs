using SpiderHost.Engine.Downloading.Blocks;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Shows each page to the <see cref="BlockDetector"/> once, before anything that its callback yields is taken.
/// </summary>
internal sealed class BlockPageFilter(BlockDetector detector)
{
    /// <summary>False if the callback's output is not to be taken.</summary>
    public bool Admits(Page page, Response response, BlankOutcome outcome)
    {
        if (page.IsExamined)
            return page.SiteFailure is null;
        page.IsExamined = true;
        var queries = response.Queries!;
        if (!queries.IsBlank && (outcome != BlankOutcome.Threw || queries.Matched > 0))
        {
            if (queries.Matched > 0 || outcome == BlankOutcome.Output)
                detector.RecordGood(response);
            return true;
        }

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
