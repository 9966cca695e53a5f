using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Coordination;

/// <summary>
/// Lets one worker on each machine feed a file, since a path names another file on each. It is a file lock and not a
/// lease, because a worker that was only frozen would go on writing after its lease had run out.
/// </summary>
internal sealed class MachineOutputLock(OutputTarget target, string jobId, IRecordStore records)
    : IOutputLock,
        IRecordStore
{
    private FileStream? _lock;

    public IRecordStore Records => this;

    public bool IsFinishedByHolder => true;

    public bool TryAcquire()
    {
        var name = Hash.Key($"{Environment.UserName} {jobId}  {FleetOutputLock.DutyOf(target)}");
        var path = Path.Combine(Path.GetTempPath(), $"spiderhost-{name}.lock");
        try
        {
            _lock ??= new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            return true;
        }
        catch (IOException) when (File.Exists(path))
        {
            return false;
        }
    }

    public void Dispose() => _lock?.Dispose();

    Item? IRecordStore.Read(string key) => records.Read($"{key} on {Environment.MachineName}");

    void IRecordStore.Write(string key, Item value) => records.Write($"{key} on {Environment.MachineName}", value);
}
