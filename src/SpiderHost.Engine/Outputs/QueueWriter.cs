using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs;

/// <summary>
/// Publishes items to a queue. A kill may repeat the last batch, so each item has an id that stays the same.
/// </summary>
internal sealed class QueueWriter : StreamingWriter
{
    private readonly OutputCheckpoint _checkpoint;
    private readonly IQueuePublisher _publisher;
    private readonly string _idPrefix;

    public QueueWriter(OutputTarget target, OutputContext context)
    {
        _checkpoint = new OutputCheckpoint(context.Records, target.Path);
        _idPrefix = context.ItemIdPrefix;
        var connector = context.Connectors.Queue(target.Format) ?? throw target.UnknownFormat();
        _publisher = connector.OpenPublisher(
            new QueueUrl(target.Path, target.Password),
            replaces: target.Replaces && _checkpoint.Position == 0,
            new ConnectionContext(context.Settings, context.Secrets, context.Log)
        );
    }

    public override long Position => _checkpoint.Position;

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        _publisher.Publish([.. items.Select(item => ($"{_idPrefix}-{item.Id}", item.Json))]);
        _checkpoint.Position = lastId;
    }

    public override void Dispose()
    {
        _publisher.Dispose();
        base.Dispose();
    }
}
