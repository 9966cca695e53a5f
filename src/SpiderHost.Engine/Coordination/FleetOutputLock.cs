using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Coordination;

/// <summary>Lets one worker of the whole fleet at a time feed a database, a queue or standard output.</summary>
internal sealed class FleetOutputLock(OutputTarget target, IFleet fleet, IRecordStore records) : IOutputLock
{
    private readonly string _duty = DutyOf(target);
    private bool _leads;

    public IRecordStore Records => records;

    public bool IsFinishedByHolder => false;

    public static string DutyOf(OutputTarget target) => $"output {target.Path} {target.Options}";

    public bool TryAcquire()
    {
        _leads = fleet.TryLead(_duty);
        return _leads;
    }

    public void Dispose()
    {
        if (_leads)
            fleet.Resign(_duty);
        _leads = false;
    }
}
