using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Server.Storage;

namespace SpiderHost.Cli.Serving;

/// <summary>Presents the engine's view of a job's store to the server.</summary>
internal sealed class JobViewAdapter(JobView view, Secrets secrets, ILogger log) : IJobStoreView
{
    public DateTimeOffset Created => view.Record.Created;

    public bool IsFinished => view.Record.IsFinished;

    public bool CanBeDeleted => view.Record.CanBeDeleted;

    public IReadOnlyList<string> Problems => view.Record.Problems ?? [];

    public Item Stats => view.Stats;

    public IReadOnlyList<FillRate> FillRates => view.FillRates;

    public IEnumerable<FailedRequest> Failures =>
        view.Failures.Select(failure => new FailedRequest(
            failure.Url,
            failure.Message,
            failure.Referrer,
            failure.Reply
        ));

    public IEnumerable<IReadOnlyList<byte[]>> ReadItems() => ItemsAfter(0);

    // The log's last entries may be removals, so this looks somewhat further back.
    public IReadOnlyList<byte[]> ReadLastItems(int count) =>
        [.. ItemsAfter(Math.Max(0, view.LastItemId - (3 * count))).SelectMany(batch => batch).TakeLast(count)];

    public void ExportTo(string path, string format)
    {
        var context = new OutputContext(view.Record.Id, view.Record.Spider, new Settings(), secrets, log)
        {
            KnownFields = view.Record.Fields,
            FindCustom = unknown => throw unknown.UnknownFormat(),
        };
        Export.Run(view, new OutputTarget(path, format, Replaces: false), context);
    }

    public void Dispose() => view.Dispose();

    private IEnumerable<List<byte[]>> ItemsAfter(long id)
    {
        var source = new ItemSource(view.ReadItems, OutputTarget.Default, new Settings()).CurrentOnly();
        return source.Batches(id, view.LastItemId).Select(batch => batch.Items.ConvertAll(item => item.Json));
    }
}
