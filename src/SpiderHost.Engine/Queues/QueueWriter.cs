using SpiderHost.Engine.Jobs;
using SpiderHost.Engine.Outputs;

namespace SpiderHost.Engine.Queues;

/// <summary>Publishes items to a queue. A kill may repeat the last batch, so each item has an id that stays the same.</summary>
internal sealed class QueueWriter(OutputTarget target, OutputContext context) : ItemWriter
{
    private readonly IQueuePublisher _publisher = (
        context.Connectors.Queue(target.Format) ?? throw target.UnknownFormat()
    ).OpenPublisher(new QueueUrl(target.Path, target.Password), new(context.Settings, context.Secrets, context.Log));

    public override long Position => (long)(context.Records.Read(Key)?["item"] as decimal? ?? 0);

    private string Key => $"output {target.Path}";

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        if (target.Replaces && Position == 0)
            _publisher.Clear();
        _publisher.Publish([.. items.Select(item => ($"{context.ItemIdPrefix}-{item.Id}", item.Json))]);
        context.Records.Write(Key, new Item { ["item"] = (decimal)lastId });
    }

    public override void Dispose()
    {
        _publisher.Dispose();
        base.Dispose();
    }
}
