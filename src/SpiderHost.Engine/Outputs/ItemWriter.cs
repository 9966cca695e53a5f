using System.Data.Common;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs;

/// <summary>One output of a job. It takes the stored items in order, and remembers how far it got.</summary>
internal abstract class ItemWriter : IDisposable
{
    /// <summary>The id of the last item that it has dealt with.</summary>
    public abstract long Position { get; }

    /// <summary>The run was not trusted, so some or all of its items were kept out of the output.</summary>
    public bool IsWithheld { get; protected set; }

    /// <summary>Null if the output takes any item.</summary>
    public virtual RefusedItems? Refused => null;

    /// <summary>False for an output that is written only when a run ends.</summary>
    protected virtual bool TakesBatches => true;

    /// <summary>
    /// Runs work on an output, and turns a fault of its file or database into a message for the user.
    /// </summary>
    public static T WithUserErrors<T>(OutputTarget target, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or DbException or InvalidDataException)
        {
            throw new UsageException($"Cannot write to {target}: {error.Message}", error);
        }
    }

    /// <summary>Takes the items up to an id, while the crawl goes on.</summary>
    public virtual void CatchUp(ItemSource source, long lastId)
    {
        foreach (var (items, batchEnd) in TakesBatches ? source.Batches(Position, lastId) : [])
            Write(items, batchEnd);
    }

    /// <summary>Takes the last items of a run, and its verdict.</summary>
    public virtual void Complete(ItemSource source, long lastId, bool isTrusted) => CatchUp(source, lastId);

    /// <summary>Writes a batch of the log, which may be empty, and moves the position to the id given.</summary>
    public virtual void Write(IReadOnlyList<StoredItem> items, long lastId) =>
        throw new InvalidOperationException("This output takes no batches.");

    public virtual void Dispose() { }
}
