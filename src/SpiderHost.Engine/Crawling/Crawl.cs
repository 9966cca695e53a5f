using Microsoft.Data.Sqlite;
using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Outputs.Feeds;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Scraping;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>One run of a job, from opening its store to its report.</summary>
internal sealed class Crawl : IDisposable
{
    private readonly CrawlServices _crawl;
    private readonly FeedExporter _outputs;
    private readonly StartRequestFeeder _starts;
    private readonly bool _isNew;
    private JobRecord _job;

    private Crawl(CrawlPlan plan, SpiderCode code, JobStore store, JobRecord job, bool isNew, ILogger log)
    {
        (_job, _isNew) = (job, isNew);
        _job.RefuseOther(code.Name, plan.Arguments, store.Location);

        // A shared job that has finished may still owe this worker's outputs their items.
        _job = _job with
        {
            Command = plan.Command,
            IsFinished = _job.IsFinished && !plan.RetriesFailures && store.Fleet is null,
        };
        _crawl = new CrawlServices(plan, code, store, _job.Id, log);
        Outputs = [.. _crawl.Code.Current.Outputs.Select(target => target.For(code.Name, _job.Created))];
        _outputs = new FeedExporter(_crawl, _job.IsFinished ? [] : Outputs, _job.Id);
        _starts = new StartRequestFeeder(_crawl, _job.HasAllStartRequests);
    }

    public Settings Settings => _crawl.Settings;

    /// <summary>With their {name} and {time} filled in.</summary>
    public IReadOnlyList<OutputTarget> Outputs { get; }

    public JobStore Store => _crawl.Store;

    public CrawlProgress Progress =>
        new(Store.ItemCount, _crawl.Stats[StatKeys.Pages], Store.Unfinished, _crawl.Stats[StatKeys.Failures]);

    /// <summary>
    /// Does all that can fail before the first request. A new job that cannot start leaves nothing behind.
    /// </summary>
    public static Crawl Open(CrawlPlan plan, SpiderCode code, ILogger log)
    {
        var proposed = new JobRecord(code.Name, plan.Arguments, plan.Clock.GetUtcNow());
        var store = JobRecord.IsShared(plan.JobFolder)
            ? plan.Connectors.SharedJob(plan.JobFolder, proposed, new(plan.Settings.Create(), plan.Secrets, log))
            : SqliteJobStore.Open(plan.JobFolder, plan.Secrets);
        var job = JobRecord.From(store.Read(JobRecord.Key)) ?? proposed;
        try
        {
            return new Crawl(plan, code, store, job, job.Id == proposed.Id, log);
        }
        catch
        {
            if (job.Id == proposed.Id)
                store.Discard();
            store.Dispose();
            throw;
        }
    }

    /// <inheritdoc cref="Generations.Prepare"/>
    public Generation Prepare(SpiderCode code, SettingLayers settings) => _crawl.Code.Prepare(code, settings);

    public void Reload(Generation next) => _crawl.Code.Replace(next);

    /// <summary>Downloads a page as the spider would, with no crawl running.</summary>
    public async Task<Response> Fetch(Request request)
    {
        try
        {
            return await _crawl.Code.Current.Fetch(
                request.Depth == 0 ? LocalPages.Expand(request, _crawl).First() : request
            );
        }
        catch (OperationCanceledException) when (_crawl.Stop.Error is { } error)
        {
            throw error;
        }
    }

    /// <summary>Reports an exception of the script's that belongs to no page.</summary>
    public void ReportScriptError(Exception error) =>
        FailureRecorder.RecordStrayError(_crawl, error, "outside any page");

    public async Task<CrawlReport> Run(CancellationToken interrupt)
    {
        if (_job.IsFinished)
            return CrawlReport.Of(_crawl, []) with { WasFinished = true, IsFinished = true };

        var stop = _crawl.Stop;
        var started = _crawl.Clock.GetTimestamp();
        using var loop = new CrawlLoop(_crawl, _starts);
        using var registration = interrupt.Register(() => stop.Close(CrawlStop.Interrupted));
        var feeding = _outputs.Run();
        await Storing(async () =>
        {
            Begin();
            await Announce(SignalKind.EngineStarted);
            await Announce(SignalKind.SpiderOpened);
            await _crawl.Downloads.Login.LogInFirst().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await loop.Run();
            await _starts.Acknowledged;
            if (Store.Fleet is null || (loop.IsDrained && Store.Fleet.TryLead("logout")))
                await _crawl.Downloads.Login.LogOut();
            await Announce(SignalKind.SpiderClosed, stop.Reason ?? "finished");
            if (stop.Error is null && (loop.IsDrained || stop.Reason != CrawlStop.Interrupted))
                Store.ReleaseHeldItems(isEnd: true);
        });
        var isComplete = loop.IsDrained && _starts.IsComplete;
        _outputs.End(
            isComplete || stop.Reason != CrawlStop.Interrupted,
            isSound: stop.Reason != CrawlStop.Interrupted
                && !RunValidator.FindProblems(_crawl, _starts, isComplete).Any()
        );
        await feeding;
        await Announce(SignalKind.EngineStopped);

        if (_isNew && stop.Error is MissingArgumentException && _crawl.Stats[StatKeys.RequestsDone] == 0)
        {
            Store.Discard();
            throw stop.Error;
        }

        var elapsed = _crawl.Clock.GetElapsedTime(started);
        _job = _job with
        {
            HasAllStartRequests = _starts.IsComplete,
            IsFinished = isComplete && stop.Error is null && _outputs.HaveEverything,
        };
        await Storing(async () => End(elapsed, [.. RunValidator.FindProblems(_crawl, _starts, isComplete)]));
        return CrawlReport.Of(_crawl, [.. RunValidator.FindProblems(_crawl, _starts, isComplete)]) with
        {
            Elapsed = elapsed,
            IsFinished = _job.IsFinished,
        };
    }

    public void Dispose()
    {
        _outputs.Dispose();
        _crawl.Dispose();
        Store.Dispose();
    }

    private async Task Announce(SignalKind kind, string? reason = null)
    {
        _crawl.Signals.Send(kind, reason: reason);
        await _crawl
            .Signals.Delivered.WaitAsync(_crawl.Stop.Error is null ? _crawl.Stop.Callbacks : default)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void Begin()
    {
        _crawl.Stats.Set(StatKeys.StrayErrors, 0);
        _crawl.Stats.Set("start_time", _job.Created);
        Store.Write(JobRecord.Key, (_job with { Problems = null, CanBeDeleted = false }).ToItem());
        if (Store.Fleet is not null)
            _crawl.Run.WarnOfOtherPace(Store, Settings, _crawl.Log);
        if (_crawl.Plan.RetriesFailures)
            Store.RequeueFailures();
        _crawl.Log.Information(
            _isNew ? "Running {Spider}"
                : Store.Fleet is not null ? "Joining {Spider} (queued: {Count})"
                : "Resuming {Spider} (queued: {Count})",
            _job.Spider,
            Store.Unfinished
        );
    }

    private void End(TimeSpan elapsed, List<string> doubts)
    {
        var stats = _crawl.Stats;
        stats.Set("finish_reason", _crawl.Stop.Reason ?? "finished");
        stats.Set("finish_time", _crawl.Clock.GetUtcNow());
        stats.Set(
            "elapsed_time_seconds",
            Store.Fleet is not null
                ? Math.Round((decimal)(_crawl.Clock.GetUtcNow() - _job.Created).TotalSeconds, 3)
                : (stats.Snapshot()["elapsed_time_seconds"] as decimal? ?? 0)
                    + Math.Round((decimal)elapsed.TotalSeconds, 3)
        );
        Store.Commit([]);
        if (_crawl.Plan.OutlastsProcess && _crawl.Stop.Reason != CrawlStop.Interrupted)
            JobRun.End(Store);
        var isDelivered = _outputs.HaveEverything && (_outputs.TakeEveryType || Store.ItemCount == 0);
        Store.Write(
            JobRecord.Key,
            (
                _job with
                {
                    Problems = doubts.ConvertAll(_crawl.Secrets.Hide),
                    CanBeDeleted = _job.IsFinished && isDelivered,
                }
            ).ToItem()
        );
        if (isDelivered)
            _crawl.DetailHistory.Save(Store.DetailKeys());
        if (_job.IsFinished && doubts.Count == 0 && Store.ItemCount > 0 && !Settings.SkipFinishedDetails)
            FillRateHistory.Save(_crawl);
    }

    private async Task Storing(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (Exception error) when (error is SqliteException or IOException)
        {
            _crawl.Stop.Fail(new UsageException($"The job store {Store.Location} failed: {error.Message}"));
        }
    }
}

internal sealed record CrawlProgress(long Items, long Pages, long Queued, long Failures);
