using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Crawling;

/// <summary>The pages that have left the queue and have not handed over their results yet.</summary>
/// <param name="processor">Runs each page.</param>
/// <param name="hasRoom">Tells, from their number, whether another may start.</param>
/// <param name="stop">Fails the crawl if a page throws.</param>
internal sealed class InFlightPages(PageProcessor processor, Func<int, bool> hasRoom, CrawlStop stop)
{
    private int _count;

    public event Action? Finished;

    public int Count => Volatile.Read(ref _count);

    public bool HasRoom => hasRoom(Count);

    /// <summary>
    /// Runs a page on the caller's thread until it first waits, so that the next check for room counts it.
    /// </summary>
    public void Start(QueuedRequest page)
    {
        Interlocked.Increment(ref _count);
        _ = Run(page);
    }

    private async Task Run(QueuedRequest page)
    {
        try
        {
            await processor.Process(page);
        }
        catch (Exception error)
        {
            // The page stays queued in the job.
            if (error is not OperationCanceledException || stop.Reason is null)
                stop.Fail(error);
        }

        Interlocked.Decrement(ref _count);
        Finished?.Invoke();
    }
}
