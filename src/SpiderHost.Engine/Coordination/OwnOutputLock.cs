using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Coordination;

/// <summary>For an output that no other process writes for the job.</summary>
internal sealed record OwnOutputLock(IRecordStore Records) : IOutputLock
{
    public bool IsFinishedByHolder => true;

    public bool TryAcquire() => true;

    public void Dispose() { }
}
