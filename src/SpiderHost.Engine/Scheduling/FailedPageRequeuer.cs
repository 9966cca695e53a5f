using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// Queues again the pages that older code failed on. It runs on the loop's thread, in step with the commits.
/// </summary>
internal sealed class FailedPageRequeuer
{
    private readonly CrawlServices _crawl;
    private readonly List<long> _late = [];
    private int _generation;

    public FailedPageRequeuer(CrawlServices crawl)
    {
        _crawl = crawl;
        crawl.Commits.Committed += NoteLateFailures;
    }

    public void Requeue()
    {
        var current = _crawl.Code.Current.Number;
        if (current == _generation && _late.Count == 0)
            return;
        var count = _crawl.Store.RequeueFailures(FailureKind.Script, current == _generation ? _late : null);
        if (count > 0)
            _crawl.Log.Information("Running {Count} failed or waiting pages again on the new code", count);
        _generation = current;
        _late.Clear();
    }

    // A page that was in hand during the reload may fail on the old code afterwards.
    private void NoteLateFailures(IReadOnlyList<PageResult> results) =>
        _late.AddRange(
            results
                .Where(result => result.Failure?.Kind == FailureKind.Script && result.Generation < _generation)
                .Select(result => result.Page!.Id)
        );
}
