using System.Diagnostics.CodeAnalysis;
using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Downloading.Archives;
using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Downloading.Caching;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Downloading.Rendering;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Builds a crawl's parts and connects them. It is the only place that knows all of them, and the only one that asks
/// whether the job is shared and whether the crawl is a sample or a replay.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The crawl that it builds disposes the parts.")]
internal sealed partial class CrawlBuilder
{
    // Pages that are waiting for a retry or a host's delay hold no slot, and little memory.
    private const int MaxWaitingPages = 10_000;

    // The loop sleeps in real time, so its own short intervals are real too. The plan's clock is for the site's time.
    private static readonly TimeProvider LoopClock = TimeProvider.System;

    private readonly JobStore _store;
    private readonly JobRecord _job;
    private readonly ILogger _log;
    private readonly Stats _stats;
    private readonly TimeProvider _clock;
    private readonly Secrets _secrets;
    private readonly CurrentSettings _current;
    private readonly CrawlDiagnostics _diagnostics;
    private readonly ScriptErrorReporter _errors;
    private readonly CrawlStop _stop;
    private readonly ICoordinator _coordinator;
    private readonly Generations _generations;
    private readonly SignalDispatcher _signals;
    private readonly CommitQueue _commits;
    private readonly CookieJars _cookies;
    private readonly DownloadSlots _slots;
    private readonly HostHealth _health;
    private readonly BlockDetector _blocks;
    private readonly HttpCache _cache;
    private readonly ArchiveMiddleware _archive;
    private readonly CertificateValidator _certificates;
    private readonly OffsiteFilter _offsite;
    private readonly RenderPolicy _rendering;
    private readonly DuplicateFilter _duplicates;
    private readonly JobMemory _memory;
    private readonly WakeSignal _wake = new();
    private readonly List<IDisposable> _resources = [];

    // These depend on the spider's settings, so they are settled once it exists.
    private CrawlPlan _plan;
    private HistoryFolder? _history;
    private RecordKeys _keys = null!;
    private RequestScheduler _scheduler = null!;

    /// <summary>Builds the parts that several layers use, lowest first.</summary>
    public CrawlBuilder(CrawlPlan plan, JobStore store, JobRecord job, ILogger log)
    {
        _plan = plan;
        _store = store;
        _log = log;
        _stats = store.Stats;
        _clock = plan.Clock;
        _secrets = plan.Secrets;
        _current = new CurrentSettings(new Settings());
        _diagnostics = new CrawlDiagnostics(_stats, log, store.FillRates);
        _errors = new ScriptErrorReporter(_stats, log);
        _stop = new CrawlStop(_clock);
        _coordinator = store.Fleet is { } fleet
            ? new FleetCoordinator(fleet, store, _stop, log, _clock)
            : new SingleProcessCoordinator(store, plan.OutlastsProcess, _stop, log, _clock);
        _job = job with
        {
            Command = plan.Command,
            IsFinished = _coordinator.IsDone(job) && !plan.RetriesFailures && !plan.RereadsIncomplete,
        };
        _generations = new Generations(_current, _stats, log);
        _signals = new SignalDispatcher(_generations, _errors);
        _commits = new CommitQueue(store, LoopClock);
        _cookies = new CookieJars(store, _clock);
        _slots = new DownloadSlots(() => _current.Settings, _clock);
        _health = new HostHealth(store, _slots, _current, log, _clock);
        _blocks = new BlockDetector(store, _current, log);
        _cache = new HttpCache(job.Spider, _cookies, _secrets, _current, _stats, _diagnostics, _clock);
        _archive = Own(new ArchiveMiddleware(_secrets, _cookies, _current, _stop, _stats, _clock));
        _certificates = new CertificateValidator(_current);
        _offsite = new OffsiteFilter(store, _generations);
        _rendering = new RenderPolicy(_generations, _current, _diagnostics);
        _duplicates = new DuplicateFilter(store, _signals, _secrets, _stats);
        _memory = new JobMemory(store, job.LastGoodRun, _secrets);

        _commits.Committed += _duplicates.OnCommitted;
        _generations.Replaced += _diagnostics.ForgetUnmatchedQueries;
        _generations.Replaced += _slots.Refresh;
    }

    private bool IsSample => _plan.Sample is not null;

    public Crawl Build(SpiderCode code, bool isNew, Snapshot? baseline)
    {
        if (isNew)
            _memory.Load(baseline?.Memory);

        var queues = Own(
            new QueueSources(_plan.Connectors, _job.Spider, _store, _secrets, _current, _stop, _log, _clock)
        );
        var rows = new RowReader(queues, _plan.Connectors, _plan.FileAccessPolicy, _secrets, _log);
        var localPages = new LocalPages(_plan.FileAccessPolicy, _current);

        var login = _plan.IsReplay ? null : BuildLogin();
        var downloader = BuildDownloader(login);

        var factory = BuildGenerationFactory(downloader, rows);
        _generations.Start(factory.Create(code, _plan.Settings, number: 0));
        _plan = _plan.WithHistoryFor(_current.Settings);
        _history = _plan.History;
        ApplyDownloadSettings();

        List<OutputTarget> targets =
        [
            .. _generations.Current.Outputs.Select(target => target.For(_job.Spider, _job.Created)),
        ];
        _keys = ChangeTracker.KeysFor(_current.Settings, targets);
        var details = BuildDetailHistory();
        var links = new LinkFilter(_offsite, _signals, _diagnostics, _plan.Clock);
        _scheduler = new RequestScheduler(links, _duplicates, _offsite, details, _keys, _secrets, _stats, _diagnostics);

        var acknowledger = new MessageAcknowledger(_store);
        var starts = BuildStarts(new StartList(rows, localPages, _current, _diagnostics), queues, acknowledger);
        var incomplete = new IncompletePageRequeuer(_store.Incomplete, _generations, isNew, _log);
        if (_plan.RereadsIncomplete)
            incomplete.MarkAllDue();

        var evidence = BuildEvidenceKeeper();
        var loop = BuildLoop(downloader, starts, queues, incomplete, evidence);
        var historyFile = _coordinator.SeesAllItems ? _plan.HistoryFile : null;
        var history = new FillRateHistory(historyFile, _store.FillRates, _generations, _secrets, _current, _log);
        var fields = KnownFields(history);
        var changes = new ChangeTracker(_history, _job, _keys, _memory, _store, _current, _stop, _log)
        {
            Targets = targets,
        };
        var outputs = BuildOutputs(_job.IsFinished ? [] : targets, queues, fields, changes);

        var recorder = new JobRecorder(
            _job with
            {
                Fields = fields,
                ItemKey = _keys.Fields,
                IgnoreChangesIn = _keys.IgnoredFields,
                HistoryFolder = _history?.Location,
            },
            isNew,
            _store,
            _coordinator,
            details,
            history,
            changes,
            _secrets,
            _current,
            _clock
        );
        var lifecycle = new SpiderLifecycle(_signals, login, _coordinator, _stop);
        var validator = new RunValidator(_job.Spider, _store, starts, history, incomplete, _health, _current, _stop);
        loop.Tick += validator.StopIfFieldIsLost;
        var runner = new CrawlRunner(
            _store,
            recorder,
            lifecycle,
            loop,
            starts,
            acknowledger,
            outputs,
            validator,
            changes,
            _diagnostics,
            _stop,
            _clock
        )
        {
            RetriesFailures = _plan.RetriesFailures,
        };
        return new Crawl(_store, runner, _generations, factory, localPages, _errors, _stop)
        {
            Outputs = targets,
            Evidence = evidence,
            Resources = [outputs, .. _resources, _slots, _stop],
        };
    }

    private T Own<T>(T resource)
        where T : IDisposable
    {
        _resources.Add(resource);
        return resource;
    }

    private GenerationFactory BuildGenerationFactory(SpiderDownloader downloader, RowReader rows)
    {
        SpiderContext CreateContext(Settings settings) =>
            new(_plan, _store, downloader, () => _scheduler, _commits, rows, _cookies, _stop)
            {
                SpiderName = _job.Spider,
                Earlier = _memory,
                Settings = settings,
                Log = _log,
                Diagnostics = _diagnostics,
            };
        return new GenerationFactory(_plan, CreateContext, _stop, _errors);
    }

    private StartRequestFeeder BuildStarts(StartList lists, QueueSources queues, MessageAcknowledger acknowledger)
    {
        var reader = new StartRequestReader(lists, queues, _scheduler, _commits, acknowledger, _stop, LoopClock)
        {
            MaxRequests = IsSample ? StartRequestFeeder.BatchSize : long.MaxValue,
        };
        return new StartRequestFeeder(
            reader,
            _coordinator.StartLeader,
            queues,
            _store,
            _generations,
            _errors,
            _current,
            _stop
        )
        {
            IsComplete = _job.HasAllStartRequests,
        };
    }

    private CrawlLoop BuildLoop(
        SpiderDownloader downloader,
        StartRequestFeeder starts,
        QueueSources queues,
        IncompletePageRequeuer incomplete,
        EvidenceKeeper? evidence
    )
    {
        var backlog = new DownloadBacklog(_slots, _current, LoopClock);
        var parser = new ParseQueue(_current);
        var outages = new OutageGuard(_health, backlog, _current, _stop, LoopClock);
        var processor = BuildPageProcessor(downloader, backlog, parser, outages);
        if (evidence is not null)
            processor.Scraped += evidence.Offer;

        // A sample crawl commits each page before it takes the next, so that it goes the same way each time.
        Func<int, bool> hasRoom = IsSample
            ? count => count == 0 && _commits.IsEmpty
            : count =>
                _slots.HasRoom && parser.HasRoom && count < _current.Settings.ConcurrentRequests + MaxWaitingPages;
        var pages = new InFlightPages(processor, hasRoom, _stop);
        var limits = new CloseLimits(_coordinator.Baseline, _store, _current, _clock);
        var idle = new IdleWatcher(_signals, _commits, _stop, _wake);
        var loop = new CrawlLoop(
            _store,
            _commits,
            pages,
            backlog,
            outages,
            starts,
            limits,
            idle,
            _stop,
            _wake,
            LoopClock
        )
        {
            PollInterval = _coordinator.PollInterval,
            Incomplete = incomplete,
            IsEndless = () => queues.IsInUse,
        };

        var requeuer = new FailedPageRequeuer(_store, _generations, _log);
        _commits.Committed += requeuer.OnCommitted;
        loop.Tick += _store.Refresh;
        loop.Tick += new MatchedQueryRecord(_store, _diagnostics).SaveIfChanged;
        loop.Tick += requeuer.Requeue;
        loop.Tick += processor.Watchdog.Check;
        loop.Tick += new HeldItemTimer(queues, _store, _clock).ReleaseIfDue;

        _generations.Replaced += _wake.Set;
        _commits.Added += _wake.Set;
        _slots.Freed += loop.NoteRoom;
        backlog.Removed += loop.NoteRoom;
        pages.Finished += loop.NoteRoom;
        starts.BatchStored += _wake.Set;
        _stop.Requested.Register(_wake.Set);
        return loop;
    }
}
