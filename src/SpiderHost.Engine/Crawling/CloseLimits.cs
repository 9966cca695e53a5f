namespace SpiderHost.Engine.Crawling;

/// <summary>The CloseSpider settings. They count this run alone, so a resumed job gets a fresh allowance.</summary>
internal sealed class CloseLimits(CrawlServices crawl)
{
    private readonly long _started = crawl.Clock.GetTimestamp();
    private readonly long _items = crawl.Store.ItemCount;
    private readonly long _pages = crawl.Stats[StatKeys.Pages];
    private readonly long _errors = crawl.Stats[StatKeys.Failures];

    public bool CountsItems => crawl.Settings.CloseSpiderItemCount > 0;

    /// <summary>The reason to close, or null.</summary>
    public string? Reached() =>
        crawl.Settings switch
        {
            { CloseSpiderItemCount: > 0 and var most } when crawl.Store.ItemCount - _items >= most => "closespider_itemcount",
            { CloseSpiderPageCount: > 0 and var most } when crawl.Stats[StatKeys.Pages] - _pages >= most =>
                "closespider_pagecount",
            { CloseSpiderErrorCount: > 0 and var most } when crawl.Stats[StatKeys.Failures] - _errors >= most =>
                "closespider_errorcount",
            { CloseSpiderTimeout: > 0 and var most } when crawl.Clock.GetElapsedTime(_started).TotalSeconds >= most =>
                "closespider_timeout",
            _ => null,
        };
}
