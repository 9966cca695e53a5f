using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Coordination;

/// <summary>
/// One worker reads the start requests. If it dies, the next reads them from the top, through the duplicate filter.
/// </summary>
internal sealed class FleetStartLeader(IFleet fleet, IRecordStore records, TimeProvider clock) : IStartLeader
{
    private const string Duty = "starts";
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(250);

    private long? _lastRefused;

    public bool IsCompleteElsewhere { get; private set; }

    public bool TryLead()
    {
        if (_lastRefused is { } refused && clock.GetElapsedTime(refused) < RetryInterval)
            return false;
        var leads = fleet.TryLead(Duty);
        _lastRefused = leads ? null : clock.GetTimestamp();
        IsCompleteElsewhere = records.Read(Duty) is not null;
        return leads && !IsCompleteElsewhere;
    }

    public void MarkComplete() => records.Write(Duty, new Item { ["isComplete"] = true });
}
