using Serilog;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// When the queue runs out, queues again the pages on which a query found nothing, if that query has been changed
/// since. It runs on the loop's thread only.
/// </summary>
internal sealed class IncompletePageRequeuer(
    IIncompletePages? pages,
    Generations generations,
    bool isNewJob,
    ILogger log
)
{
    // In a new job, every page has been read by the first generation.
    private int _checkedGeneration = isNewJob ? 0 : -1;
    private int _expectedGeneration = -1;

    /// <summary>
    /// True if pages wait to be read again, so that the fill rates do not yet show what the code gives.
    /// </summary>
    public bool HasWork
    {
        get
        {
            if (_expectedGeneration != generations.Current.Number && FindDue())
                _expectedGeneration = generations.Current.Number;

            return _expectedGeneration == generations.Current.Number;
        }
    }

    public void MarkAllDue() => pages?.MarkAllDue(generations.Current.Version);

    /// <summary>False if there is nothing to read again.</summary>
    public bool TryRequeue()
    {
        var generation = generations.Current.Number;
        var hasDue = generation == _checkedGeneration ? pages?.HasDue == true : FindDue();
        _checkedGeneration = generation;
        if (hasDue)
            log.Information("Reading {Count} pages again, on which a field had found nothing", pages!.RequeueDue());

        return hasDue;
    }

    private bool FindDue()
    {
        var spider = generations.Current.Spider;
        pages?.MarkDue(query => !spider.Asks(query));
        return pages?.HasDue == true;
    }
}
