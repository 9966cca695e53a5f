using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Rendering;
using SpiderHost.Spiders;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Counts a job's listings, and tells whether one that ends oddly was cut short. A spider that does not describe its
/// listings is judged by its URLs.
/// </summary>
internal sealed class ListingTracker(
    SpiderDownloader downloader,
    BlockDetector blocks,
    JobStore store,
    CrawlDiagnostics diagnostics,
    CrawlStop stop
)
{
    /// <summary>False where no request may be sent that the spider did not ask for.</summary>
    public bool MayProbe { get; init; } = true;

    public static bool IsNextPage(Page page) =>
        page.Code.Spider.RoleOf(page.Request) switch
        {
            PageRole.Unknown => !page.Request.FollowsRules
                && PageNumbers.IsNextPage(page.Request.Referrer, page.Request.Url),
            var role => role == PageRole.LaterInListing,
        };

    /// <summary>For a page that was read.</summary>
    public void Count(Page page)
    {
        if (page.Code.Spider.RoleOf(page.Request) != PageRole.Detail && !IsNextPage(page))
            store.Stats.Increment(StatKeys.Listings(GroupOf(page)));
    }

    /// <summary>The listing that is lost if the page fails.</summary>
    public static LostListing? ListingOf(Page page)
    {
        var isFirst = page.Code.Spider.RoleOf(page.Request) == PageRole.FirstOfListing;
        return isFirst || IsNextPage(page) ? new(GroupOf(page), isFirst && !page.WasScraped) : null;
    }

    /// <summary>The listing that a failure has cost, if any.</summary>
    public async Task<LostListing?> FindLost(Page page, Failure failure)
    {
        if (failure.Kind == FailureKind.Script || ListingOf(page) is not { } listing)
            return null;
        if (!IsNextPage(page))
            return listing;

        // A pager with numbers leads past a page that fails.
        var request = page.Request;
        var following = PageNumbers.Following(request.Referrer, request.Url) is { } url
            ? request with
            {
                Url = url,
            }
            : null;
        if (following?.ParsedUrl is { } address && store.HasSeen(RequestFingerprint.Of(following, address)))
            return null;

        diagnostics.Add("listing/cut_short_count", "listings cut short, with any later pages unread", request.Url);

        // Some last pages have a next link too, so a 404 is the end unless there is a page behind it.
        var isMissing = failure is { Kind: FailureKind.Status, Response.Status: 404 or 410 };
        return !isMissing || (following is not null && await HasLines(page, following)) ? listing : null;
    }

    /// <summary>
    /// For a next page that has nothing on it and is unlike the others. If the page before it now looks the same, it is
    /// a block page and not the listing's end.
    /// </summary>
    public async Task CheckEnd(Page page)
    {
        if (
            page
                is not
                {
                    HasYielded: false,
                    Sighting.Page: { IsBlock: false, WasProbed: false } repeated,
                    Request.Referrer: { } previous
                }
            || !IsNextPage(page)
        )
            return;
        repeated.WasProbed = true;
        if (
            await Probe(page, page.Request with { Url = previous }) is { } again
            && repeated.Matches(new PageWords(again))
        )
            blocks.Confirm(repeated, again);
    }

    private static string GroupOf(Page page) =>
        page.Code.Spider.RoleOf(page.Request) == PageRole.Unknown
            ? page.Request.Callback ?? "Parse"
            : $"level_{page.Code.Spider.ListingLevelOf(page.Request)}";

    private async Task<bool> HasLines(Page page, Request request)
    {
        if (await Probe(page, request) is not { Status: 200, Redirects: [] } response)
            return false;
        var hasLines = false;
        await page.Code.Run(async () =>
            hasLines = page
                .Code.Spider.ExpectationsFor(request)
                .Where(each => each.Weight == Weight.Decisive)
                .All(each => each.IsMetBy(response))
        );
        return hasLines;
    }

    private async Task<Response?> Probe(Page page, Request request)
    {
        if (!MayProbe || request.Method != "GET")
            return null;
        try
        {
            return await downloader.Fetch(
                request with
                {
                    DontCache = true,
                    DontRetry = true,
                },
                page.Code,
                stop.Downloads
            );
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            return null;
        }
    }
}
