using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>One output of a running job. It is open only while this process holds its lock.</summary>
internal sealed class OutputFeed : IDisposable
{
    private readonly JobStore _store;
    private readonly OutputContext _context;
    private readonly IOutputLock _lock;
    private readonly ItemSource _source;
    private ItemWriter? _writer;

    public OutputFeed(OutputTarget target, IOutputLock outputLock, JobStore store, OutputContext context)
    {
        Target = target;
        _store = store;
        _lock = outputLock;
        _context = context.For(target) with
        {
            Records = outputLock.Records,
            ReportStaleItems = () => HasStaleItems = true,
        };
        _source = new ItemSource(target.TakesChanges ? ReadChanges : store.ReadItems, target, context.Settings);

        // A target that cannot be written is reported before the first request.
        try
        {
            TryOpen();
        }
        catch
        {
            _lock.Dispose();
            throw;
        }
    }

    public OutputTarget Target { get; }

    public bool HasAllItems { get; private set; }

    /// <inheritdoc cref="ItemWriter.IsWithheld"/>
    public bool IsWithheld { get; private set; }

    /// <summary>The output has items that were replaced, and they could not be taken out.</summary>
    public bool HasStaleItems { get; private set; }

    /// <inheritdoc cref="RefusedItems.Problem"/>
    public string? Refusals { get; private set; }

    public void CatchUp()
    {
        if (TryOpen() is { } writer && !Target.TakesChanges && writer.Position < _store.LastItemId)
            writer.CatchUp(_source, _store.Sync());
    }

    /// <summary>False if another worker holds the output, and this one must try again.</summary>
    public bool TryComplete(bool isTrusted)
    {
        if (TryOpen() is not { } writer)
        {
            HasAllItems = _lock.IsFinishedByHolder;
            return HasAllItems;
        }

        // Changes are known only with the verdict.
        var lastId = Target.TakesChanges ? _context.Changes()?.LastId ?? 0 : _store.Sync();
        writer.Complete(_source, lastId, isTrusted && (!Target.TakesChanges || _context.Changes() is not null));
        _source.WarnOfUnmatchedNames(_context.Log);
        Refusals = writer.Refused?.Problem;
        IsWithheld = writer.IsWithheld;
        HasAllItems = !IsWithheld && writer.Position >= (Target.TakesChanges ? lastId : _store.LastItemId);
        Dispose();
        return true;
    }

    public void Dispose()
    {
        CloseWriter();
        _lock.Dispose();
    }

    private List<StoredItem> ReadChanges(long afterId, long lastId) => _context.Changes()?.Read(afterId, lastId) ?? [];

    // The writer is closed when the lock is lost, because another worker may write before it is acquired again.
    private ItemWriter? TryOpen()
    {
        if (_lock.TryAcquire())
            return _writer ??= OutputWriters.Open(Target, _context);
        CloseWriter();
        return null;
    }

    private void CloseWriter() => Interlocked.Exchange(ref _writer, null)?.Dispose();
}
