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

/// <summary>For a job that one process runs. It has nobody to wait for, so every turn and lock is its own.</summary>
internal sealed class SingleProcessCoordinator : ICoordinator, IStartLeader, IHostTurns, ILoginCoordinator
{
    private const string OpenRunKey = "run";

    private readonly JobStore _store;
    private readonly CrawlStop _stop;
    private readonly ILogger _log;
    private readonly bool _continuesRun;

    /// <param name="store">The job.</param>
    /// <param name="continuesRun">
    /// A run that was interrupted or killed goes on, so that its limits do not start afresh.
    /// </param>
    /// <param name="stop">Tells how the run ended.</param>
    /// <param name="log">The crawl's log.</param>
    /// <param name="clock">The crawl's clock.</param>
    public SingleProcessCoordinator(JobStore store, bool continuesRun, CrawlStop stop, ILogger log, TimeProvider clock)
    {
        _store = store;
        _continuesRun = continuesRun;
        _stop = stop;
        _log = log;
        Baseline = RunBaseline.Of(store, clock.GetUtcNow());
        if (!continuesRun)
            return;
        if (store.Read(OpenRunKey) is { Count: > 0 } open)
            Baseline = RunBaseline.From(open) with { Started = Baseline.Started };
        else
            store.Write(OpenRunKey, Baseline.ToItem());
    }

    public RunBaseline Baseline { get; }

    public TimeSpan PollInterval => TimeSpan.FromMilliseconds(200);

    public bool SeesAllItems => true;

    public IStartLeader StartLeader => this;

    bool IStartLeader.IsCompleteElsewhere => false;

    public IHostTurns CreateHostTurns(DownloadSlots slots, CurrentSettings current) => this;

    public ILoginCoordinator CreateLoginCoordinator(Generations generations, CookieJars cookies) => this;

    public IOutputLock CreateOutputLock(OutputTarget target) => new OwnOutputLock(_store);

    public bool IsDone(JobRecord job) => job.IsFinished;

    public void Begin(JobRecord job, bool isNew, Settings settings) =>
        _log.Information(
            isNew ? "Running {Spider}" : "Resuming {Spider} (queued: {Count})",
            job.Spider,
            _store.Unfinished
        );

    public bool ShouldLogOut(bool isDrained) => true;

    public decimal End(JobRecord job, TimeSpan elapsed)
    {
        if (_continuesRun && _stop.Reason != CrawlStop.Interrupted)
            _store.Write(OpenRunKey, []);
        var earlier = _store.Stats.Snapshot()["elapsed_time_seconds"] as decimal? ?? 0;
        return earlier + Math.Round((decimal)elapsed.TotalSeconds, 3);
    }

    bool IStartLeader.TryLead() => true;

    void IStartLeader.MarkComplete() { }

    ValueTask<Func<TimeSpan, Task>> IHostTurns.Take(string host, CancellationToken cancellation) =>
        new(_ => Task.CompletedTask);

    async Task<bool> ILoginCoordinator.LogIn(string session, Func<Task> logIn)
    {
        await logIn();
        return true;
    }
}
