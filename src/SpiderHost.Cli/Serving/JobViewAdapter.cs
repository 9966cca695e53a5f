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
        view.Failures.Select(failure => new FailedRequest(failure.Url, failure.Message, failure.Referrer));

    public long ItemCount => view.ItemCount;

    public IReadOnlyList<(long Id, byte[] Json)> ReadItems(long afterId, long lastId) =>
        view.ReadItems(afterId, lastId).ConvertAll(item => (item.Id, item.Json));

    public void ExportTo(string path, string format)
    {
        var context = new OutputContext(view.Record.Id, view.Record.Spider, new Settings(), secrets, log)
        {
            FindCustom = unknown => throw unknown.UnknownFormat(),
        };
        Export.Run(view, new OutputTarget(path, format, Replaces: false), context);
    }

    public void Dispose() => view.Dispose();
}
