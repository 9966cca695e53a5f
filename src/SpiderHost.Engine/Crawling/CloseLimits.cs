using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>The CloseSpider settings. They count this run alone, so a resumed job gets a fresh allowance.</summary>
internal sealed class CloseLimits(RunBaseline baseline, JobStore store, CurrentSettings current, TimeProvider clock)
{
    public bool CountsItems => current.Settings.CloseSpiderItemCount > 0;

    /// <summary>The reason to close, or null.</summary>
    public string? Reached()
    {
        var settings = current.Settings;
        if (IsReached(settings.CloseSpiderItemCount, store.ItemCount - baseline.Items))
            return "closespider_itemcount";
        if (IsReached(settings.CloseSpiderPageCount, store.Stats[StatKeys.Pages] - baseline.Pages))
            return "closespider_pagecount";
        if (IsReached(settings.CloseSpiderErrorCount, store.Stats[StatKeys.Failures] - baseline.Failures))
            return "closespider_errorcount";
        if (IsReached(settings.CloseSpiderTimeout, (clock.GetUtcNow() - baseline.Started).TotalSeconds))
            return "closespider_timeout";
        return null;
    }

    private static bool IsReached(double limit, double value) => limit > 0 && value >= limit;
}
