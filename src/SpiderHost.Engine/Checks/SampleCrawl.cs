using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Outputs;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Checks;

/// <summary>
/// A short crawl in a job that is thrown away. It takes one page at a time, so that it goes the same way each time.
/// </summary>
internal sealed record SampleCrawl(CrawlReport Report, List<Item> Items)
{
    /// <summary>
    /// Takes the first few pages of each kind, so that the crawl reaches the detail pages of every level.
    /// </summary>
    public static Func<Request, bool> FirstOfEachKind(int count)
    {
        var taken = new Dictionary<(string?, int), int>();
        return request =>
        {
            var kind = (request.Callback, request.ListingState.Level);
            taken[kind] = taken.GetValueOrDefault(kind) + 1;
            return taken[kind] <= count;
        };
    }

    public static async Task<SampleCrawl> Run(CrawlPlan plan, SpiderCode code, ILogger log, CancellationToken interrupt)
    {
        var settings = plan.Settings.With(
            "ConcurrentRequests=1",
            "MinItemCount=0",
            "MaxFailedShare=1",
            "CloseSpiderItemCount=0",
            "CloseSpiderPageCount=0"
        );
        using var crawl = Crawl.Open(plan with { Settings = settings }, code, log);
        try
        {
            var report = await crawl.Run(interrupt);
            var items = new List<Item>();
            items.AddRange(
                new ItemSource(crawl.Store.ReadItems, OutputTarget.Default, new Settings()).Items(
                    0,
                    crawl.Store.LastItemId
                )
            );
            return new SampleCrawl(report, items);
        }
        finally
        {
            crawl.Store.Discard();
        }
    }
}
