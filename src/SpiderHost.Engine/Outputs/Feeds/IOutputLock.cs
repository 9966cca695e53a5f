using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>Lets one process at a time write to an output. Disposing it gives the output up.</summary>
internal interface IOutputLock : IDisposable
{
    /// <summary>Where the output keeps its position.</summary>
    IRecordStore Records { get; }

    /// <summary>True if whoever holds the lock will finish the output, so that nobody else need wait for it.</summary>
    bool IsFinishedByHolder { get; }

    bool TryAcquire();
}
