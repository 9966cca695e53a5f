using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>
/// Feeds each output from the store, on a thread of its own, so that a slow one holds up nothing else.
/// </summary>
internal sealed class FeedExporter : IDisposable
{
    // Each round syncs the disk, so rounds are spaced.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly CrawlStop _stop;
    private readonly List<OutputFeed> _feeds = [];
    private readonly ManualResetEventSlim _hasEnded = new(false, spinCount: 0);
    private readonly ManualResetEventSlim _hasWork = new(false, spinCount: 0);
    private bool _isTrusted;
    private bool _waitsForOtherWorkers;

    public FeedExporter(
        IReadOnlyList<OutputTarget> targets,
        Func<OutputTarget, OutputFeed> open,
        JobStore store,
        CrawlStop stop
    )
    {
        var sameTargets = targets.GroupBy(target => (target.Path, target.Option("table").FirstOrDefault()));
        if (sameTargets.FirstOrDefault(group => group.Count() > 1) is { } twice)
            throw new UsageException($"{twice.First()} is given as an output twice. Give it once.");

        _stop = stop;
        try
        {
            foreach (var target in targets)
                _feeds.Add(open(target));
        }
        catch
        {
            Dispose();
            throw;
        }

        store.ItemsAdded += _hasWork.Set;
        if (store.LastItemId > 0)
            _hasWork.Set();
    }

    public bool HasDeliveredAll => _feeds.TrueForAll(feed => feed.HasAllItems);

    /// <summary>True if some output takes items of every type.</summary>
    public bool TakesEveryType => _feeds.Exists(feed => feed.Target.Option("type").Length == 0);

    /// <summary>The outputs that lack items because the run was not trusted.</summary>
    public List<OutputTarget> Withheld => [.. _feeds.Where(feed => feed.IsWithheld).Select(feed => feed.Target)];

    /// <summary>The outputs that still have items which were replaced.</summary>
    public List<OutputTarget> Stale => [.. _feeds.Where(feed => feed.HasStaleItems).Select(feed => feed.Target)];

    /// <summary>
    /// A sentence for each output that has refused items. It is known once the outputs have finished.
    /// </summary>
    public List<string> Refusals => [.. _feeds.Select(feed => feed.Refusals).OfType<string>()];

    public Task Run() => Task.WhenAll(_feeds.Select(feed => DedicatedThread.Run(() => Run(feed))));

    /// <summary>Lets the outputs catch up and finish.</summary>
    public void End(bool waitsForOtherWorkers, bool isTrusted)
    {
        _waitsForOtherWorkers = waitsForOtherWorkers;
        _isTrusted = isTrusted;
        _hasEnded.Set();
        _hasWork.Set();
    }

    public void Dispose()
    {
        _feeds.ForEach(feed => feed.Dispose());
        _hasEnded.Dispose();
        _hasWork.Dispose();
    }

    private void Run(OutputFeed feed)
    {
        try
        {
            ItemWriter.WithUserErrors(feed.Target, () => FeedUntilEnd(feed));
        }
        catch (ClosedPipeException)
        {
            _stop.Close(CrawlStop.OutputClosed);
        }
        catch (Exception error)
        {
            _stop.Fail(error);
        }
    }

    private bool FeedUntilEnd(OutputFeed feed)
    {
        _hasWork.Wait();
        feed.CatchUp();
        while (!_hasEnded.Wait(Interval))
            feed.CatchUp();
        while (!feed.TryComplete(_isTrusted) && _waitsForOtherWorkers)
            Thread.Sleep(Interval);
        return feed.HasAllItems;
    }
}
