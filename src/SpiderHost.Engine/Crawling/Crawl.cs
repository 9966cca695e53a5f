using Microsoft.Data.Sqlite;
using Serilog;
using SpiderHost.Engine.Jobs;
using SpiderHost.Engine.Outputs;

namespace SpiderHost.Engine.Crawling;

/// <summary>One run of a job, from opening its store to its report.</summary>
internal sealed class Crawl : IDisposable
{
    private readonly CrawlServices _crawl;
    private readonly OutputFeed _outputs;
    private readonly bool _isNew;
    private JobRecord _job;

    private Crawl(CrawlPlan plan, JobStore store, JobRecord? stored, ILogger log)
    {
        _isNew = stored is null;
        _job = stored ?? new JobRecord(plan.Code.Name, plan.Arguments, plan.Clock.GetUtcNow());
        _job.RefuseOther(plan.Code.Name, plan.Arguments, store.Folder);
        _crawl = new CrawlServices(plan, store, log);
        _outputs = new OutputFeed(_crawl, _job.IsFinished ? [] : plan.Outputs);
    }

    public Settings Settings => _crawl.Settings;

    public CrawlProgress Progress => new(
        _crawl.Store.ItemCount, _crawl.Stats[StatKeys.Pages], _crawl.Store.Unfinished, _crawl.Stats[StatKeys.Failures]);

    /// <summary>Does all that can fail before the first request. A new job that cannot start leaves nothing behind.</summary>
    public static Crawl Open(CrawlPlan plan, ILogger log)
    {
        var store = JobStore.Open(plan.JobFolder);
        var stored = JobRecord.ReadFrom(store);
        try
        {
            return new Crawl(plan, store, stored, log);
        }
        catch
        {
            if (stored is null)
                store.Discard();
            store.Dispose();
            throw;
        }
    }

    public async Task<CrawlReport> Run(CancellationToken interrupt)
    {
        if (_job.IsFinished)
            return CrawlReport.Of(_crawl, TimeSpan.Zero, 0) with { WasFinished = true, IsFinished = true };

        var (store, stop) = (_crawl.Store, _crawl.Stop);
        var started = _crawl.Clock.GetTimestamp();
        var earlierErrors = _crawl.Stats[StatKeys.ScriptErrors];
        _crawl.Log.Information(_isNew ? "Running {Spider}" : "Resuming {Spider} with {Count} requests queued", _job.Spider, store.Unfinished);
        _crawl.Stats.Set("start_time", _job.Created);

        var starts = new StartFeed(_crawl, _job.HasAllStartRequests);
        using var loop = new CrawlLoop(_crawl, starts);
        using var registration = interrupt.Register(() => stop.Close(CrawlStop.Interrupted));
        var feeding = _outputs.Run();
        await Storing(async () =>
        {
            _job.WriteTo(store);
            await loop.Run();
            if (stop.Error is null && (loop.IsDrained || stop.Reason != CrawlStop.Interrupted))
                store.ReleaseHeldItems();
        });
        _outputs.End(isSound: stop.Error is null && CrawlReport.Of(_crawl, default, earlierErrors).ExitCode == ExitCode.Finished);
        await feeding;

        if (_isNew && stop.Error is MissingArgumentException && _crawl.Stats[StatKeys.RequestsDone] == 0)
        {
            store.Discard();
            throw stop.Error;
        }

        var elapsed = _crawl.Clock.GetElapsedTime(started);
        _job = _job with { HasAllStartRequests = starts.IsComplete, IsFinished = loop.IsDrained && starts.IsComplete && stop.Error is null };
        await Storing(async () => RecordEnd(elapsed));
        return CrawlReport.Of(_crawl, elapsed, earlierErrors) with { IsFinished = _job.IsFinished };
    }

    public void Dispose()
    {
        _outputs.Dispose();
        _crawl.Dispose();
        _crawl.Store.Dispose();
    }

    private void RecordEnd(TimeSpan elapsed)
    {
        var stats = _crawl.Stats;
        stats.Set("finish_reason", _crawl.Stop.Reason ?? "finished");
        stats.Set("finish_time", _crawl.Clock.GetUtcNow());
        stats.Set("elapsed_time_seconds", stats.Snapshot().Get<decimal>("elapsed_time_seconds") + Math.Round((decimal)elapsed.TotalSeconds, 3));
        _crawl.Store.Commit([]);
        _job.WriteTo(_crawl.Store);
    }

    private async Task Storing(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (SqliteException error)
        {
            _crawl.Stop.Fail(new UsageException($"The job store in {_crawl.Store.Folder} failed: {error.Message}"));
        }
    }
}

internal sealed record CrawlProgress(long Items, long Pages, long Queued, long Failures);
