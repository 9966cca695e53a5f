using SpiderHost.Engine.History;
using SpiderHost.Engine.Storage;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Notes what later jobs need to know of a page. Without an ItemKey that is only whether a detail page was finished.
/// </summary>
internal sealed class VisitRecorder(RecordKeys keys)
{
    public void AddTo(PageResult result, Page page)
    {
        var isDetail = page.Code.Spider.MayBeDetail(page.Request) && !page.HasYieldedRequests;
        if (!isDetail && keys.Fields.Count == 0)
            return;

        var visit = Of(page, FlagsOf(result, page, isDetail));
        result.Visits.Add(visit);

        // The pages that this one leads to know it by its last URL.
        var last = page.Response is { Redirects.Count: > 0 } response
            ? PageVisit.HashOf(WebUrl.Parse(response.Url))
            : visit.Page;
        if (last != visit.Page && page.HasYieldedRequests)
            result.Visits.Add(new(last, visit.Page, VisitFlags.Continues | VisitFlags.HasLinks));
    }

    public PageVisit Of(Page page, VisitFlags flags)
    {
        var (request, spider) = (page.Request, page.Code.Spider);
        var isTracked = keys.Fields.Count > 0;
        var parent = isTracked && request.Referrer is { } referrer ? PageVisit.HashOf(WebUrl.Parse(referrer)) : 0;
        return new(
            PageVisit.HashOf(request.ParsedUrl),
            parent,
            flags | (isTracked && ListingTracker.IsNextPage(page) ? VisitFlags.Continues : 0)
        )
        {
            Line = spider.MayBeDetail(request) ? keys.HashOfLine(spider.LineValuesOf(request)) : 0,
            Keys = isTracked ? [.. page.ItemKeys] : [],
        };
    }

    private static VisitFlags FlagsOf(PageResult result, Page page, bool isDetail)
    {
        var links = page.HasYieldedRequests ? VisitFlags.HasLinks : VisitFlags.None;

        // Some last pages have a next link too.
        if (page is { Failure.Listing: null, Response.Status: 404 or 410 } && ListingTracker.IsNextPage(page))
            return VisitFlags.Suspect;

        // A record whose page lacked a required field is still there.
        if (page.Failure is not null || (isDetail && page.Response?.Queries?.DroppedItems is not null))
            return links | VisitFlags.Failed;

        if (result.OtherFailures.Any(failure => failure.IsSuspicion))
            return links | VisitFlags.Suspect;

        var isFinished = isDetail && page.HasYielded && page.Response is not null && result.OtherFailures.Count == 0;
        return isFinished ? VisitFlags.Finished : links;
    }
}
