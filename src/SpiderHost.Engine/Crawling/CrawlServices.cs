using Serilog;
using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Trees;

namespace SpiderHost.Engine.Crawling;

/// <summary>What the parts of one running crawl share.</summary>
internal sealed class CrawlServices : IDisposable
{
    public CrawlServices(CrawlPlan plan, SpiderCode code, JobStore store, string jobId, ILogger log)
    {
        Plan = plan;
        Store = store;
        Log = log;
        Diagnostics = new CrawlDiagnostics(store.Stats, log, store.FillRates);
        Stop = new CrawlStop(Clock);
        Run = JobRun.Join(store, Clock.GetUtcNow(), plan.OutlastsProcess);
        Run.WhenClosed(store, Stop.Close);
        Scope = new OffsiteFilter(this);
        Commits = new CommitQueue(store);
        Cookies = new CookieJars(store, Clock);
        DetailHistory = new DetailHistory(plan.DetailsFolder, jobId);
        Rows = new RowReader(this);
        Files = new FilesPipeline(this);
        Signals = new SignalDispatcher(this);
        Slots = new DownloadSlots(() => Settings, Clock);
        Code = new Generations(new Generation(code, plan.Settings, this), this);
        Downloads = new DownloadChain(this);

        // What the job has is newer than the file.
        foreach (var cookie in Settings.CookiesFile is { Length: > 0 } path ? CookieFile.Read(path) : [])
            Cookies[""].Add(cookie, replaces: false);
        Commits.Committed += results => RequestScheduler.SignalOutcomes(this, results);
    }

    public CrawlPlan Plan { get; }

    public JobStore Store { get; }

    public ILogger Log { get; }

    public CrawlDiagnostics Diagnostics { get; }

    public CrawlStop Stop { get; }

    public JobRun Run { get; }

    public OffsiteFilter Scope { get; }

    public CommitQueue Commits { get; }

    public CookieJars Cookies { get; }

    public DetailHistory DetailHistory { get; }

    public RowReader Rows { get; }

    public FilesPipeline Files { get; }

    public SignalDispatcher Signals { get; }

    public DownloadSlots Slots { get; }

    public Generations Code { get; }

    public DownloadChain Downloads { get; }

    public TreeChoice TreeChoice { get; } = new();

    public CallbackScheduler Callbacks { get; } = new();

    public Settings Settings => Code.Current.Settings;

    public Stats Stats => Store.Stats;

    public Secrets Secrets => Plan.Secrets;

    public TimeProvider Clock => Plan.Clock;

    /// <summary>Ends the crawl, for every worker of a shared job.</summary>
    public void Close(string reason)
    {
        if (Stop.Reason is null)
            Run.TellClosed(Store, reason);
        Stop.Close(reason);
    }

    public void Dispose()
    {
        Rows.Dispose();
        Downloads.Dispose();
        Slots.Dispose();
        Stop.Dispose();
        Code.Current.Release();
    }
}
