using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>
/// Feeds each output from the store, on a thread of its own, so that a slow one holds up nothing else.
/// </summary>
internal sealed class FeedExporter : IDisposable
{
    // Each round syncs the disk, so rounds are spaced.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly CrawlServices _crawl;
    private readonly List<OutputFeed> _outputs;
    private readonly ManualResetEventSlim _ended = new(false, spinCount: 0);
    private readonly ManualResetEventSlim _firstItem = new(false, spinCount: 0);
    private bool _isSound;
    private bool _mustDeliver;

    public FeedExporter(CrawlServices crawl, IReadOnlyList<OutputTarget> targets, string jobId)
    {
        _crawl = crawl;
        if (
            targets
                .GroupBy(target => (target.Path, target.Option("table").FirstOrDefault()))
                .FirstOrDefault(same => same.Count() > 1) is
            { } twice
        )
            throw new UsageException($"{twice.First()} is given as an output twice. Give it once.");
        var context = new OutputContext(jobId, crawl.Code.Current.SpiderName, crawl.Settings, crawl.Secrets, crawl.Log)
        {
            Connectors = crawl.Plan.Connectors,
            FindCustom = target =>
                crawl.Code.Hold() is var code ? (code.Extensions.Outputs[target.Format], code.Release) : default,
            Clock = crawl.Clock,
        };
        _outputs = [.. targets.Select(target => new OutputFeed(target, crawl.Store, context))];
        crawl.Commits.Committed += _ => NoteItems();
        NoteItems();
    }

    public bool HaveEverything => _outputs.TrueForAll(output => output.HasEverything);

    /// <summary>True if some output takes items of every type.</summary>
    public bool TakeEveryType => _outputs.Exists(output => output.Target.Option("type").Length == 0);

    public Task Run() => Task.WhenAll(_outputs.Select(output => DedicatedThread.Run(() => Feed(output))));

    /// <summary>
    /// Lets the outputs catch up and finish. Unless they must deliver, a worker leaves those that another is feeding.
    /// </summary>
    public void End(bool mustDeliver, bool isSound)
    {
        (_mustDeliver, _isSound) = (mustDeliver, isSound);
        _ended.Set();
        _firstItem.Set();
    }

    public void Dispose()
    {
        _outputs.ForEach(output => output.Dispose());
        _ended.Dispose();
        _firstItem.Dispose();
    }

    private void NoteItems()
    {
        if (_crawl.Store.ItemCount > 0 || _crawl.Store.Fleet is not null)
            _firstItem.Set();
    }

    private void Feed(OutputFeed output)
    {
        try
        {
            ItemWriter.Reporting(output.Target, () =>
            {
                _firstItem.Wait();
                do output.CatchUp();
                while (!_ended.Wait(Interval));
                while (!output.TryComplete(_isSound) && _mustDeliver && output.IsWorthWaitingFor)
                    Thread.Sleep(Interval);
                return true;
            });
        }
        catch (ClosedPipeException)
        {
            _crawl.Stop.Close("output_closed");
        }
        catch (Exception error)
        {
            _crawl.Stop.Fail(error);
        }
    }
}
