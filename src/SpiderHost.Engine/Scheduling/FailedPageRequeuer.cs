using Serilog;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// After a reload, queues again the pages that the old code failed on. It runs on the loop's thread only.
/// </summary>
internal sealed class FailedPageRequeuer(JobStore store, Generations generations, ILogger log)
{
    private readonly List<long> _lateFailures = [];
    private int _generation;

    public void Requeue()
    {
        var latest = generations.Current.Number;
        var hasReloaded = latest != _generation;
        if (!hasReloaded && _lateFailures.Count == 0)
            return;

        var count = store.RequeueFailures(FailureKind.Script, hasReloaded ? null : _lateFailures);
        if (count > 0)
            log.Information("Running {Count} failed or waiting pages again on the new code", count);
        _generation = latest;
        _lateFailures.Clear();
    }

    // A page that was in flight during the reload may fail on the old code afterwards.
    public void OnCommitted(IReadOnlyList<PageResult> results)
    {
        foreach (var result in results)
        {
            if (result.Failure?.Kind == FailureKind.Script && result.Generation < _generation)
                _lateFailures.Add(result.Page!.Id);
        }
    }
}
