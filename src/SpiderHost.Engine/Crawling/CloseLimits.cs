using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>The CloseSpider settings. They count this run alone, so a resumed job gets a fresh allowance.</summary>
internal sealed class CloseLimits(CrawlServices crawl)
{
    public bool CountsItems => crawl.Settings.CloseSpiderItemCount > 0;

    /// <summary>The reason to close, or null.</summary>
    public string? Reached() =>
        crawl.Settings switch
        {
            { CloseSpiderItemCount: > 0 and var most } when crawl.Store.ItemCount - crawl.Run.Items >= most =>
                "closespider_itemcount",
            { CloseSpiderPageCount: > 0 and var most } when crawl.Stats[StatKeys.Pages] - crawl.Run.Pages >= most =>
                "closespider_pagecount",
            { CloseSpiderErrorCount: > 0 and var most }
                when crawl.Stats[StatKeys.Failures] - crawl.Run.Failures >= most => "closespider_errorcount",
            { CloseSpiderTimeout: > 0 and var most }
                when (crawl.Clock.GetUtcNow() - crawl.Run.Started).TotalSeconds >= most => "closespider_timeout",
            _ => null,
        };
}
