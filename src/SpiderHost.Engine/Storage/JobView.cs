using SpiderHost.Hosting;

namespace SpiderHost.Engine.Storage;

/// <summary>A job opened for reading, which works while other processes run it.</summary>
internal abstract class JobView : IDisposable
{
    /// <inheritdoc cref="JobStore.Location"/>
    public abstract string Location { get; }

    public abstract JobRecord Record { get; }

    public abstract bool IsRunning { get; }

    public abstract Item Stats { get; }

    public abstract List<FillRate> FillRates { get; }

    public abstract IEnumerable<StoredFailure> Failures { get; }

    public abstract long Queued { get; }

    /// <inheritdoc cref="JobStore.LastItemId"/>
    public abstract long LastItemId { get; }

    /// <inheritdoc cref="JobStore.ReadItems"/>
    public abstract List<StoredItem> ReadItems(long afterId, long lastId);

    /// <summary>Deletes the job, with all its items.</summary>
    public abstract void Delete();

    public abstract void Dispose();
}
