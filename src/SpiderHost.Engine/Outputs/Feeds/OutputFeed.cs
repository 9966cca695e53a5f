using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>
/// One output of a running job. It is open only while it is this process's turn, which in a job of one process is
/// always.
/// </summary>
internal sealed class OutputFeed : IDisposable
{
    private readonly JobStore _store;
    private readonly OutputContext _context;
    private readonly OutputTurn _turn;
    private readonly ItemSource _source;
    private ItemWriter? _writer;

    public OutputFeed(OutputTarget target, JobStore store, OutputContext context)
    {
        (Target, _store, _turn) = (target, store, new OutputTurn(target, store.Fleet));
        _context = context with { Records = _turn.RecordsIn(store) };
        _source = new ItemSource(store.ReadItems, target, context.Settings);
        _ = Writer();
    }

    public OutputTarget Target { get; }

    /// <summary>False for a file that another worker on this machine has, and will finish.</summary>
    public bool IsWorthWaitingFor => !_turn.IsLocal;

    public bool HasEverything { get; private set; }

    public void CatchUp()
    {
        if (Writer() is { } writer && writer.Position < _store.ItemCount)
            writer.CatchUp(_source, _store.Sync());
    }

    /// <summary>False if it is another worker's turn.</summary>
    public bool TryComplete(bool isSound)
    {
        if (Writer() is not { } writer)
        {
            HasEverything = _turn.IsLocal;
            return false;
        }
        writer.Complete(_source, _store.Sync(), isSound);
        _source.WarnOfUnmatchedNames(_context.Log);
        HasEverything = writer.Position >= _store.ItemCount;
        Dispose();
        return true;
    }

    public void Dispose()
    {
        Interlocked.Exchange(ref _writer, null)?.Dispose();
        _turn.Dispose();
    }

    // Opened afresh for each turn, since another worker may have written since the last.
    private ItemWriter? Writer()
    {
        if (_turn.TryTake())
            return _writer ??= ItemWriter.Open(Target, _context);
        Interlocked.Exchange(ref _writer, null)?.Dispose();
        return null;
    }
}
