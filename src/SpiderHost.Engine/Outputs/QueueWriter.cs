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
    private readonly RefusalLimit _limit;
    private readonly string _idPrefix;

    public QueueWriter(OutputTarget target, OutputContext context)
    {
        _checkpoint = new OutputCheckpoint(context.Records, target.Path);
        _idPrefix = context.ItemIdPrefix;
        Refused = new RefusedItems(target, context);
        _limit = new RefusalLimit(Refused, earlierItems: _checkpoint.Position);
        var connector = context.Connectors.Queue(target.Format) ?? throw target.UnknownFormat();
        _publisher = connector.OpenPublisher(
            new QueueUrl(target.Path, target.Password),
            replaces: target.Replaces && _checkpoint.Position == 0,
            new ConnectionContext(context.Settings, context.Secrets, context.Log)
        );
    }

    public override long Position => _checkpoint.Position;

    public override RefusedItems Refused { get; }

    public override void CatchUp(ItemSource source, long lastId) => CatchUp(source, lastId, hasEnded: false);

    public override void Complete(ItemSource source, long lastId, bool isTrusted) =>
        CatchUp(source, lastId, hasEnded: true);

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var position = Position;
        Refused.Forget(id => id > position);
        var refusals = _publisher
            .Publish([.. items.Select(item => ($"{_idPrefix}-{item.Id}", item.Json))])
            .ConvertAll(each => new Refusal(items[each.Index], each.Reason));

        // What a queue has taken cannot be taken back, so such a batch is never offered again.
        var isAnyTaken = refusals.Count < items.Count;
        if (!isAnyTaken && !_limit.Allows(refusals, items.Count, lastId))
            return;
        Refused.SetAside(refusals);
        _checkpoint.Position = lastId;
        _limit.Count(items.Count);
        _limit.ThrowIfMostAreRefused(refusals);
    }

    public override void Dispose()
    {
        _publisher.Dispose();
        base.Dispose();
    }

    private void CatchUp(ItemSource source, long lastId, bool hasEnded)
    {
        if (_limit.ShouldOffer(lastId, hasEnded))
            base.CatchUp(source, lastId);
    }
}
