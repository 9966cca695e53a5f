using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Connectors.Redis;

internal sealed class RedisJobView(string location, ConnectionContext context) : JobView
{
    private readonly RedisJob _job = new(location, null, context);

    public override string Location => _job.Location;

    public override JobRecord Record =>
        field ??= JobRecord.From(
            (Item?)PlainJson.Parse(_job.ReadRecord(JobRecord.Key) ?? throw _job.Server.Evicted("records"))
        )!;

    public override bool IsRunning => _job.LivingWorkers() > 0;

    public override Item Stats =>
        new(
            _job.ReadHash("stats")
                .Select(entry => KeyValuePair.Create(entry.Name.ToString(), PlainJson.Parse((byte[])entry.Value!)))
                .OrderBy(each => each.Key, StringComparer.Ordinal)
        );

    public override List<FillRate> FillRates =>
        Hosting.FillRates.Merge(
            _job.ReadHash("fillRates").Select(entry => (Item)PlainJson.Parse((byte[])entry.Value!)!)
        );

    public override IEnumerable<StoredFailure> Failures =>
        _job.ReadFailures().Select(each => each.Failure).Where(failure => !failure.IsSuspicion);

    public override long Queued => _job.Count("unfinished");

    public override long LastItemId => _job.Items.LastId();

    public override List<StoredItem> ReadItems(long afterId, long lastId) => _job.Items.Read(afterId, lastId);

    public override void Delete() => _job.Delete();

    public override void Dispose() => _job.Dispose();
}
