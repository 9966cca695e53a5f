using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Coordination;

/// <summary>Lets one worker at a time feed an output that several of them name.</summary>
internal sealed class OutputTurn(OutputTarget target, IFleet? fleet) : IDisposable
{
    private FileStream? _fileLock;
    private bool _leads;

    /// <summary>
    /// A path means another file on each machine. A worker that is only frozen would write on, so a file has a real
    /// lock.
    /// </summary>
    public bool IsLocal => !target.IsUrl && !target.IsStandardOutput;

    private string Duty => $"output {target.Path} {target.Options}";

    public IRecordStore RecordsIn(IRecordStore job) => fleet is not null && IsLocal ? new MachineRecords(job) : job;

    public bool TryTake() =>
        fleet is null || (IsLocal ? (_fileLock ??= TryLock()) is not null : _leads = fleet.TryLead(Duty));

    public void Dispose()
    {
        _fileLock?.Dispose();
        if (_leads)
            fleet!.Resign(Duty);
        _leads = false;
    }

    private FileStream? TryLock()
    {
        var path = Path.Combine(Path.GetTempPath(), $"spiderhost-{Hash.Key($"{Environment.UserName} {Duty}")}.lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    private sealed class MachineRecords(IRecordStore job) : IRecordStore
    {
        public Item? Read(string key) => job.Read($"{key} on {Environment.MachineName}");

        public void Write(string key, Item value) => job.Write($"{key} on {Environment.MachineName}", value);
    }
}
