using Serilog;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>What the parts of one running crawl share.</summary>
internal sealed class CrawlServices : IDisposable
{
    public CrawlServices(CrawlPlan plan, JobStore store, ILogger log)
    {
        Plan = plan;
        Store = store;
        Log = log;
        Findings = new Findings(store.Stats, log);
        Stop = new CrawlStop(Clock);
        Scope = new SiteScope(this);
        Commits = new CommitQueue(store, Clock);
        Slots = new Slots(() => Settings, Clock);
        Downloads = new DownloadChain(this);
        Current = new Generation(plan.Code, plan, this);
    }

    public CrawlPlan Plan { get; }

    public JobStore Store { get; }

    public ILogger Log { get; }

    public Findings Findings { get; }

    public CrawlStop Stop { get; }

    public SiteScope Scope { get; }

    public CommitQueue Commits { get; }

    public Slots Slots { get; }

    public DownloadChain Downloads { get; }

    public CallbackScheduler Callbacks { get; } = new();

    /// <summary>The code that the next page runs on.</summary>
    public Generation Current { get; }

    public Settings Settings => Current.Settings;

    public Stats Stats => Store.Stats;

    public TimeProvider Clock => Plan.Clock;

    public void Dispose()
    {
        Downloads.Dispose();
        Slots.Dispose();
        Stop.Dispose();
    }
}
