using Microsoft.Data.Sqlite;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Outputs;

/// <summary>Feeds each output from the store, on a thread of its own, so that a slow one holds up nothing else.</summary>
internal sealed class OutputFeed : IDisposable
{
    // Each round syncs the disk, so rounds are spaced.
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    private readonly CrawlServices _crawl;
    private readonly List<(OutputTarget Target, IItemWriter Writer)> _outputs;
    private readonly ManualResetEventSlim _ended = new(false, spinCount: 0);
    private readonly ManualResetEventSlim _firstItem = new(false, spinCount: 0);
    private bool _isSound;

    public OutputFeed(CrawlServices crawl, IReadOnlyList<OutputTarget> targets)
    {
        _crawl = crawl;
        if (targets.GroupBy(target => target.Path).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new UsageException($"{twice.First()} is given as an output twice. Give it once.");
        _outputs = [.. targets.Select(target => (target, Open(target, crawl)))];
        crawl.Commits.Committed += _ => NoteItems();
        NoteItems();
    }

    public bool HaveEverything => _outputs.TrueForAll(output => output.Writer.Position == _crawl.Store.ItemCount);

    public Task Run() => Task.WhenAll(_outputs.Select(output => Task.Factory.StartNew(
        () => Feed(output.Target, output.Writer), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

    /// <summary>Lets the outputs catch up and finish.</summary>
    public void End(bool isSound)
    {
        _isSound = isSound;
        _ended.Set();
        _firstItem.Set();
    }

    public void Dispose()
    {
        _ended.Dispose();
        _firstItem.Dispose();
    }

    private static IItemWriter Open(OutputTarget target, CrawlServices crawl)
    {
        var (store, settings) = (crawl.Store, crawl.Settings);
        try
        {
            return target switch
            {
                { IsBuiltIn: false } => new CustomOutputWriter(target, crawl),
                { IsStandardOutput: true } => new StandardOutputWriter(store),
                { Format: "csv" } => new CsvFileWriter(new OutputFile(target, store), settings.CsvEscapeFormulas),
                _ => new JsonLinesWriter(new OutputFile(target, store)),
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(target, error);
        }
    }

    private static UsageException CannotWrite(OutputTarget target, Exception error) => new($"Cannot write to {target}: {error.Message}");

    private void NoteItems()
    {
        if (_crawl.Store.ItemCount > 0)
            _firstItem.Set();
    }

    private void Feed(OutputTarget target, IItemWriter writer)
    {
        try
        {
            _firstItem.Wait();
            do
                CatchUp(writer);
            while (!_ended.Wait(Interval));
            CatchUp(writer);
            writer.Complete(_isSound);
        }
        catch (ClosedPipeException)
        {
            _crawl.Stop.Close("output_closed");
        }
        catch (Exception error)
        {
            _crawl.Stop.Fail(error is IOException or UnauthorizedAccessException or SqliteException ? CannotWrite(target, error) : error);
        }
    }

    private void CatchUp(IItemWriter writer)
    {
        var store = _crawl.Store;
        var last = store.ItemCount;
        if (writer.Position < last)
            store.Sync();
        while (writer.Position < last)
            writer.Write(store.ReadItems(writer.Position, last));
    }
}
