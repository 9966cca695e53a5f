using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Outputs;

/// <summary>Feeds each output from the store, on a thread of its own, so that a slow one holds up nothing else.</summary>
internal sealed class OutputFeed : IDisposable
{
    // Each round syncs the disk, so rounds are spaced.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly CrawlServices _crawl;
    private readonly List<(OutputTarget Target, ItemWriter Writer)> _outputs;
    private readonly ManualResetEventSlim _ended = new(false, spinCount: 0);
    private readonly ManualResetEventSlim _firstItem = new(false, spinCount: 0);
    private bool _isSound;

    public OutputFeed(CrawlServices crawl, IReadOnlyList<OutputTarget> targets, string jobId)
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
            Records = crawl.Store,
            Databases = crawl.Plan.Databases,
            FindCustom = target =>
                crawl.Code.Hold() is var code ? (code.Extensions.Outputs[target.Format], code.Release) : default,
            Clock = crawl.Clock,
        };
        _outputs = [.. targets.Select(target => (target, ItemWriter.Open(target, context)))];
        crawl.Commits.Committed += _ => NoteItems();
        NoteItems();
    }

    public bool HaveEverything => _outputs.TrueForAll(output => output.Writer.Position >= _crawl.Store.ItemCount);

    /// <summary>True if some output takes items of every type.</summary>
    public bool TakeEveryType => _outputs.Exists(output => output.Target.Option("type").Length == 0);

    public Task Run() =>
        Task.WhenAll(
            _outputs.Select(output =>
                Task.Factory.StartNew(
                    () => Feed(output.Target, output.Writer),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            )
        );

    /// <summary>Lets the outputs catch up and finish.</summary>
    public void End(bool isSound)
    {
        _isSound = isSound;
        _ended.Set();
        _firstItem.Set();
    }

    public void Dispose()
    {
        _outputs.ForEach(output => output.Writer.Dispose());
        _ended.Dispose();
        _firstItem.Dispose();
    }

    private void NoteItems()
    {
        if (_crawl.Store.ItemCount > 0)
            _firstItem.Set();
    }

    private void Feed(OutputTarget target, ItemWriter writer)
    {
        try
        {
            ItemWriter.Reporting(target, () =>
            {
                var source = new ItemSource(_crawl.Store.ReadItems, target, _crawl.Settings);
                _firstItem.Wait();
                do writer.CatchUp(source, _crawl.Store.SyncItems());
                while (!_ended.Wait(Interval));
                writer.Complete(source, _crawl.Store.SyncItems(), _isSound);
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
