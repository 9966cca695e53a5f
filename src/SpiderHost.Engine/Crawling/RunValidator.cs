using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>Decides whether a run can be trusted. Any problem that it finds makes the run exit with 1.</summary>
internal sealed class RunValidator(
    JobStore store,
    StartRequestFeeder starts,
    FillRateHistory history,
    CurrentSettings current,
    CrawlStop stop
)
{
    // A run that was cut short, or that skips old pages, says little about fill rates until it has this many items.
    private const int MinItemsForFillRates = 20;

    public List<string> FindProblems(bool isComplete)
    {
        var failures = store.FailureGroups();
        List<string> problems = [.. FindErrors(failures)];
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
    }

    private IEnumerable<string> FindMissingData(List<FailureGroup> failures, bool isComplete)
    {
        var settings = current.Settings;
        var done = store.Stats[StatKeys.RequestsDone];
        if (done == 0 && isComplete)
            yield return "the spider has no start requests; "
                + "give it StartUrls, its Site a StartUrl, or its list some rows";

        var failed = failures.Where(group => group.Kind != FailureKind.Script).Sum(group => group.Unhandled);
        if (failed > settings.MaxFailedShare * done)
            yield return FormattableString.Invariant(
                $"{failed} of {done} requests failed, which is over MaxFailedShare ({settings.MaxFailedShare})"
            );
        if (isComplete && store.ItemCount < settings.MinItemCount)
            yield return $"{store.ItemCount} items are fewer than MinItemCount ({settings.MinItemCount})";

        var hasEnoughItems = (isComplete && !settings.SkipFinishedDetails) || store.ItemCount >= MinItemsForFillRates;
        if (hasEnoughItems && history.FindDrops() is [_, ..] drops)
        {
            yield return "fill rates fell since the last good job "
                + "(if that is right, run once with -s MaxFillRateDrop=1)";
            foreach (var drop in drops)
                yield return drop;
        }
    }
}
