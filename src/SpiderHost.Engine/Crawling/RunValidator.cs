using SpiderHost.Engine.Scheduling;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>The reasons not to trust a run, any of which makes it exit with 1.</summary>
internal static class RunValidator
{
    // A run that was cut short, or that skips old pages, says little about fill rates until it has this many items.
    private const int FairSample = 20;

    public static IEnumerable<string> FindProblems(CrawlServices crawl, StartRequestFeeder starts, bool isComplete)
    {
        var (stats, settings, items) = (crawl.Stats, crawl.Settings, crawl.Store.ItemCount);
        var failures = crawl.Store.FailureGroups();
        var threw = failures.Where(group => group.Kind == FailureKind.Script).Sum(group => group.Count);
        var untaken = failures.Where(group => group.Kind != FailureKind.Script).Sum(group => group.Untaken);
        var done = stats[StatKeys.RequestsDone];

        if (crawl.Stop.Error is { } error)
            yield return error is UsageException or IOException ? error.Message : $"SpiderHost itself failed: {error}";
        if (starts.HasThrown && crawl.Stop.Reason is null)
            yield return "the start requests threw an exception";
        if (stats[StatKeys.StrayErrors] > 0)
            yield return "the script threw an exception outside any page";
        if (threw > 0)
            yield return $"the script failed on {threw} {(threw == 1 ? "page" : "pages")}";

        if (stats[StatKeys.StartPages] == 0 && done > 0)
        {
            yield return "no start page was fetched";
            yield break;
        }
        if (done == 0 && isComplete)
            yield return "the spider has no start requests; give it StartUrls, its Site a StartUrl, or its list some rows";
        if (untaken > settings.MaxFailedShare * done)
            yield return FormattableString.Invariant(
                $"{untaken} of {done} requests failed, which is over MaxFailedShare ({settings.MaxFailedShare})"
            );
        if (isComplete && items < settings.MinItemCount)
            yield return $"{items} items are fewer than MinItemCount ({settings.MinItemCount})";

        if (
            ((isComplete && !settings.SkipFinishedDetails) || items >= FairSample)
            && FillRateHistory.Falls(crawl).ToList() is [_, ..] falls
        )
        {
            yield return "fill rates fell since the last good job (if that is right, run once with -s MaxFillRateDrop=1)";
            foreach (var fall in falls)
                yield return fall;
        }
    }
}
