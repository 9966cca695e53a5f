using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs;

/// <summary>
/// Publishes items to a queue. A kill may repeat the last batch, so each item has an id that stays the same.
/// </summary>
internal sealed class QueueWriter(OutputTarget target, OutputContext context) : ItemWriter
{
    private readonly OutputCheckpoint _checkpoint = new(context.Records, target.Path);
    private readonly IQueuePublisher _publisher = (
        context.Connectors.Queue(target.Format) ?? throw target.UnknownFormat()
    ).OpenPublisher(
        new QueueUrl(target.Path, target.Password),
        target.Replaces,
        new(context.Settings, context.Secrets, context.Log)
    );

    public override long Position => _checkpoint.Position;

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        if (target.Replaces && Position == 0)
            _publisher.Clear();
        _publisher.Publish([.. items.Select(item => ($"{context.ItemIdPrefix}-{item.Id}", item.Json))]);
        _checkpoint.Position = lastId;
    }

    public override void Dispose()
    {
        _publisher.Dispose();
        base.Dispose();
    }
}
