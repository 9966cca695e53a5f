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
        _context = context with { Records = outputLock.Records, ReportStaleItems = () => HasStaleItems = true };
        _source = new ItemSource(store.ReadItems, target, context.Settings);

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

    public void CatchUp()
    {
        if (TryOpen() is { } writer && writer.Position < _store.LastItemId)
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

        writer.Complete(_source, _store.Sync(), isTrusted);
        _source.WarnOfUnmatchedNames(_context.Log);
        IsWithheld = writer.IsWithheld;
        HasAllItems = !IsWithheld && writer.Position >= _store.LastItemId;
        Dispose();
        return true;
    }

    public void Dispose()
    {
        CloseWriter();
        _lock.Dispose();
    }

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
