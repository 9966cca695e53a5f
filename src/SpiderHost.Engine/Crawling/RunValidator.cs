using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>Decides whether a run can be trusted. Any problem that it finds makes the run exit with 1.</summary>
internal sealed class RunValidator(
    string spider,
    JobStore store,
    StartRequestFeeder starts,
    FillRateHistory history,
    IncompletePageRequeuer incomplete,
    HostHealth hosts,
    CurrentSettings current,
    CrawlStop stop
)
{
    // A run that was cut short, or that skips old pages, says little about fill rates until it has this many items.
    private const int MinItemsForFillRates = 20;

    private string? _lostField;
    private long _checkedPages;

    /// <summary>True for a job that has passed over records which earlier jobs had.</summary>
    public static bool IsIncremental(Stats stats) => stats[StatKeys.SkippedDetails] + stats[StatKeys.Incremental] > 0;

    /// <summary>
    /// Called in each round of the crawl loop, so that a long crawl need not end to show that a query has broken.
    /// </summary>
    public void StopIfFieldIsLost()
    {
        if (
            !current.Settings.KeepTrustedResults
            || stop.Reason is not null
            || store.Stats[StatKeys.RequestsDone] == _checkedPages
        )
            return;
        _checkedPages = store.Stats[StatKeys.RequestsDone];
        _lostField = history.FindLostField() is { } lost && !incomplete.HasWork ? lost : null;
        if (_lostField is not null)
            stop.Close(CrawlStop.FieldLost);
    }

    public List<string> FindProblems(bool isComplete, IEnumerable<string> refusals)
    {
        var failures = store.FailureGroups();
        List<string> problems = [.. FindErrors(failures), .. refusals, .. isComplete ? [] : FindOutages()];
        if (store.Stats[StatKeys.StartPages] == 0 && store.Stats[StatKeys.RequestsDone] > 0)
            problems.Add("no start page was fetched");
        else
            problems.AddRange(FindMissingData(failures, isComplete));
        return problems;
    }

    private IEnumerable<string> FindErrors(List<FailureGroup> failures)
    {
        if (stop.Error is { } error)
            yield return error is UsageException or IOException ? error.Message : $"SpiderHost itself failed: {error}";
        if (starts.HasFailed && stop.Reason is null)
            yield return "the start requests threw an exception";
        if (store.Stats[StatKeys.StrayErrors] > 0)
            yield return "the script threw an exception outside any page";
        var threw = failures.Where(group => group.Kind == FailureKind.Script).Sum(group => group.Count);
        if (threw > 0)
            yield return $"the script failed on {threw} {(threw == 1 ? "page" : "pages")}";

        // A shared job knows only that workers died, and not that the script was at fault.
        foreach (var group in failures.Where(group => group.Kind == FailureKind.Crash && store.Crashes is not null))
            yield return $"the process died again and again on {group.FirstUrl}, so that page was set aside";
    }

    private IEnumerable<string> FindOutages() =>
        hosts.Outages.Select(outage =>
            $"{outage.Host} stopped serving pages ({outage.Cause}), so its requests stay queued"
        );

    private IEnumerable<string> FindLostListings()
    {
        var maxShare = current.Settings.MaxFailedShare;
        foreach (var group in store.LostListings().GroupBy(listing => listing.Group))
        {
            var lost = group.Count();
            var all = Math.Max(
                lost,
                store.Stats[StatKeys.Listings(group.Key)] + group.Count(listing => listing.IsFirstPage)
            );
            if (lost > maxShare * all)
                yield return FormattableString.Invariant(
                    $"{lost} of {all} listings were cut short, over MaxFailedShare ({maxShare})"
                );
        }
    }

    private IEnumerable<string> FindMissingData(List<FailureGroup> failures, bool isComplete)
    {
        var settings = current.Settings;
        var done = store.Stats[StatKeys.RequestsDone];
        if (done == 0 && isComplete)
            yield return "the spider has no start requests; "
                + "give it StartUrls, its Site a StartUrl, or its list some rows";

        done += store.Stats[StatKeys.Files];
        var failed = failures.Where(group => group.Kind != FailureKind.Script).Sum(group => group.Unhandled);
        if (failed > settings.MaxFailedShare * done)
            yield return FormattableString.Invariant(
                $"{failed} of {done} requests failed, which is over MaxFailedShare ({settings.MaxFailedShare})"
            );
        foreach (var problem in FindLostListings())
            yield return problem;
        if (isComplete && store.ItemCount < settings.MinItemCount)
            yield return $"{store.ItemCount} items are fewer than MinItemCount ({settings.MinItemCount})";

        var hasEnoughItems = (isComplete && !IsIncremental(store.Stats)) || store.ItemCount >= MinItemsForFillRates;
        var drops = hasEnoughItems ? history.FindDrops() : [];
        if (drops.Count == 0 && !isComplete && _lostField is not null)
            drops.Add(_lostField);
        if (drops.Count > 0)
        {
            yield return "fill rates fell since the last good job "
                + "(if that is right, run once with -s MaxFillRateDrop=1)";
            foreach (var drop in drops)
                yield return drop;
            yield return $"if the site has changed, this finds the new queries: spiderhost repair {spider}";
        }
    }
}
