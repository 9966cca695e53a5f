using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Scraping.Files;

namespace SpiderHost.Engine.Crawling;

// The stages that a page goes through.
internal sealed partial class CrawlBuilder
{
    private PageProcessor BuildPageProcessor(
        SpiderDownloader downloader,
        DownloadBacklog backlog,
        ParseQueue parser,
        OutageGuard outages
    )
    {
        var failures = new FailureRecorder(_errors, _secrets, _stats, _diagnostics, _log);
        var loader = new PageLoader(
            downloader,
            backlog,
            _duplicates,
            _offsite,
            _health,
            failures,
            _store,
            _generations,
            _secrets,
            _stop,
            _log
        )
        {
            Includes = _plan.Sample ?? (_ => true),
        };

        // A sample crawl leaves no files behind.
        var files = IsSample ? null : BuildFilesPipeline(downloader, failures);
        var saver = IsSample ? null : new PageSaver(_secrets, _stop, _stats, _diagnostics);
        var duplicateItems = new DuplicateItemFilter(_keys, _store, _diagnostics);
        _commits.Committed += duplicateItems.OnCommitted;
        var items = new ItemProcessor(files, duplicateItems, _signals, _diagnostics);
        var collector = new OutputCollector(items, _scheduler, _commits, _stop, _stats);
        var callbacks = new CallbackRunner(
            collector,
            failures,
            _rendering,
            new BlockPageFilter(_blocks),
            _signals,
            _diagnostics,
            _stop
        );
        var listings = new ListingTracker(downloader, _blocks, _store, _diagnostics, _stop) { MayProbe = !IsSample };
        var committer = new PageCommitter(
            _commits,
            listings,
            _blocks,
            _cache,
            new GapRecorder(_secrets),
            new VisitRecorder(_keys),
            failures,
            _store,
            _secrets
        );
        return new PageProcessor(
            loader,
            parser,
            saver,
            callbacks,
            committer,
            _generations,
            _store.State,
            _secrets,
            _log
        )
        {
            Outages = IsSample ? null : outages,
            Listings = listings,
            Watchdog = new CallbackWatchdog(committer, _current, _stop, _log, _clock, LoopClock),
            Crashes = Own(new CrashGuard(_store, _log)),
        };
    }

    private FilesPipeline BuildFilesPipeline(SpiderDownloader downloader, FailureRecorder failures)
    {
        var stores = Own(
            new FileStores(_plan.Connectors, () => new(_current.Settings, _secrets, _log) { Clock = _clock }, _clock)
        );
        if (_generations.Current.Files.Length > 0)
            stores.Check(_current.Settings.FilesStore);
        var saver = new FileSaver(
            downloader,
            _store,
            stores,
            new FileSources(_plan.FileSourcesFolder),
            _stop,
            _stats,
            _clock
        );
        return new FilesPipeline(saver, failures, _stop, _stats);
    }
}
