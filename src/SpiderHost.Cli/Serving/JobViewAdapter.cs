using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Server.Storage;

namespace SpiderHost.Cli.Serving;

/// <summary>Presents the engine's view of a job's store to the server.</summary>
internal sealed class JobViewAdapter(JobView view, Secrets secrets, ILogger log) : IJobStoreView
{
    public string Spider => view.Record.Spider;

    public IReadOnlyDictionary<string, string> Arguments => view.Record.Arguments;

    public DateTimeOffset Created => view.Record.Created;

    public bool WasInterrupted => view.Record.Problems is null || view.Stats["finish_reason"] is CrawlStop.Interrupted;

    public long Queued => view.Queued;

    public long LastItemId => view.LastItemId;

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

    public IEnumerable<IReadOnlyList<byte[]>> ReadItems() =>
        Batches(0, LastItemId).Select(batch => batch.ConvertAll(item => item.Json));

    public IEnumerable<(long Id, byte[] Json)> ReadItems(long afterId, long lastId) =>
        Batches(afterId, lastId).SelectMany(batch => batch).Select(item => (item.Id, item.Json));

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

    private IEnumerable<List<StoredItem>> Batches(long afterId, long lastId)
    {
        var source = new ItemSource(view.ReadItems, OutputTarget.Default, new Settings()).CurrentOnly();
        return source.Batches(afterId, lastId).Select(batch => batch.Items);
    }
}
