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

/// <summary>All that differs between a job that one process runs and a job that a fleet of workers shares.</summary>
internal interface ICoordinator
{
    RunBaseline Baseline { get; }

    /// <summary>How long the crawl loop may sleep when nothing wakes it.</summary>
    TimeSpan PollInterval { get; }

    /// <summary>
    /// False if other workers scrape some of the items, so that this process has only part of the fill rates.
    /// </summary>
    bool SeesAllItems { get; }

    IStartLeader StartLeader { get; }

    IHostTurns CreateHostTurns(DownloadSlots slots, CurrentSettings current);

    ILoginCoordinator CreateLoginCoordinator(Generations generations, CookieJars cookies);

    IOutputLock CreateOutputLock(OutputTarget target);

    /// <summary>True if this process has nothing to do for the job.</summary>
    bool IsDone(JobRecord job);

    void Begin(JobRecord job, bool isNew, Settings settings);

    bool ShouldLogOut(bool isDrained);

    /// <summary>Ends the run, and gives how long the job has run in all.</summary>
    decimal End(JobRecord job, TimeSpan elapsed);
}
