using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Logins;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Coordination;

/// <summary>
/// For a job that workers share. Its run lasts while any worker is there, and those that join take it over.
/// </summary>
internal sealed class FleetCoordinator : ICoordinator
{
    private const string ClosedKey = "closed";
    private const string PaceKey = "pace";

    private readonly IFleet _fleet;
    private readonly JobStore _store;
    private readonly CrawlStop _stop;
    private readonly ILogger _log;
    private readonly TimeProvider _clock;

    public FleetCoordinator(IFleet fleet, JobStore store, CrawlStop stop, ILogger log, TimeProvider clock)
    {
        _fleet = fleet;
        _store = store;
        _stop = stop;
        _log = log;
        _clock = clock;
        Baseline = RunBaseline.From(fleet.Join(RunBaseline.Of(store, clock.GetUtcNow()).ToItem()));
        StartLeader = new FleetStartLeader(fleet, store, clock);

        stop.ClosingJob += reason =>
            store.WriteShared(ClosedKey, new Item { ["run"] = Baseline.Id, ["reason"] = reason });
        store.SharedRecordChanged += StopIfClosed;
        StopIfClosed(ClosedKey, store.ReadShared(ClosedKey));
    }

    public RunBaseline Baseline { get; }

    // Nothing wakes the loop when another worker queues a request.
    public TimeSpan PollInterval => CommitQueue.Interval;

    public bool SeesAllItems => false;

    public IStartLeader StartLeader { get; }

    public IHostTurns CreateHostTurns(DownloadSlots slots, CurrentSettings current) =>
        new HostTurns(_fleet, slots, current);

    public ILoginCoordinator CreateLoginCoordinator(Generations generations, CookieJars cookies) =>
        new FleetLogin(_fleet, Baseline.Id, _store, generations, cookies, _stop, _clock);

    public IOutputLock CreateOutputLock(OutputTarget target) =>
        target.IsUrl || target.IsStandardOutput
            ? new FleetOutputLock(target, _fleet, _store)
            : new MachineOutputLock(target, $"{_store.Read(JobRecord.Key)?["id"]}", _store);

    // Even when the job has finished, this worker's outputs may still lack its items.
    public bool IsDone(JobRecord job) => false;

    public void Begin(JobRecord job, bool isNew, Settings settings)
    {
        WarnOfOtherPace(settings);
        _log.Information(
            isNew ? "Running {Spider}" : "Joining {Spider} (queued: {Count})",
            job.Spider,
            _store.Unfinished
        );
    }

    public bool ShouldLogOut(bool isDrained) => isDrained && _fleet.TryLead("logout");

    public decimal End(JobRecord job, TimeSpan elapsed) =>
        Math.Round((decimal)(_clock.GetUtcNow() - job.Created).TotalSeconds, 3);

    private void StopIfClosed(string key, Item? value)
    {
        if (key == ClosedKey && Baseline.Id.Equals(value?["run"]))
            _stop.Close((string)value["reason"]!);
    }

    // Each worker goes by its own settings, so one with a faster pace would undo the others'.
    private void WarnOfOtherPace(Settings settings)
    {
        var pace =
            FormattableString.Invariant($"-s DownloadDelay={settings.DownloadDelay}")
            + $" -s ConcurrentRequestsPerDomain={settings.ConcurrentRequestsPerDomain}";
        if (_store.Read(PaceKey) is not { } first || !Baseline.Id.Equals(first["run"]))
            _store.Write(PaceKey, new Item { ["run"] = Baseline.Id, ["pace"] = pace });
        else if (!pace.Equals(first["pace"]))
            _log.Warning(
                "The first worker has {Theirs}, and this one {Own}. Give all the same, or that pace will not hold",
                first["pace"],
                pace
            );
    }

    private sealed class HostTurns(IFleet fleet, DownloadSlots slots, CurrentSettings current) : IHostTurns
    {
        public ValueTask<Func<TimeSpan, Task>> Take(string host, CancellationToken cancellation) =>
            new(fleet.TakeTurn(host, slots.DelayOf(host), current.Settings.ConcurrentRequestsPerDomain, cancellation));
    }
}
