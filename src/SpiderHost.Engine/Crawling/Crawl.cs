using Serilog;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling.Starts;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>One run of a job, as a command or a program drives it.</summary>
internal sealed class Crawl(
    JobStore store,
    CrawlRunner runner,
    Generations generations,
    GenerationFactory factory,
    LocalPages localPages,
    ScriptErrorReporter errors,
    CrawlStop stop
) : IDisposable
{
    /// <summary>With their {name} and {time} filled in.</summary>
    public required IReadOnlyList<OutputTarget> Outputs { get; init; }

    /// <summary>The parts to dispose with the crawl, in order.</summary>
    public required IReadOnlyList<IDisposable> Resources { private get; init; }

    public required EvidenceKeeper? Evidence { private get; init; }

    public Generation Code => generations.Current;

    public Settings Settings => generations.Current.Settings;

    public JobStore Store => store;

    public CrawlProgress Progress =>
        new(store.ItemCount, store.Stats[StatKeys.Pages], store.Unfinished, store.Stats[StatKeys.Failures]);

    /// <summary>
    /// Does all that can fail before the first request. A new job that cannot start leaves nothing behind.
    /// </summary>
    public static Crawl Open(CrawlPlan plan, SpiderCode code, ILogger log)
    {
        var settings = plan.Settings.Create();
        plan = plan.WithHistoryFor(settings);
        var baseline = plan.History?.Baseline;
        var arguments = plan.Arguments.ToDictionary(pair => pair.Key, pair => WithoutPassword(pair.Value));
        var proposed = new JobRecord(code.Name, arguments, plan.Clock.GetUtcNow())
        {
            LastGoodRun = baseline?.LastGoodRun,
        };
        var store = JobRecord.IsShared(plan.JobFolder)
            ? plan.Connectors.SharedJob(plan.JobFolder, proposed, new(settings, plan.Secrets, log))
            : SqliteJobStore.Open(plan.JobFolder, plan.Secrets);
        var job = JobRecord.From(store.Read(JobRecord.Key)) ?? proposed;
        var isNew = job.Id == proposed.Id;
        try
        {
            job.EnsureSameCrawl(code.Name, arguments, store.Location);
            return new CrawlBuilder(plan, store, job, log).Build(code, isNew, baseline);
        }
        catch
        {
            if (isNew)
                store.Discard();
            store.Dispose();
            throw;
        }
    }

    public async Task<CrawlReport> Run(CancellationToken interrupt)
    {
        var report = await runner.Run(interrupt);
        Evidence?.Keep(report);
        return report;
    }

    /// <summary>Makes the next generation. It throws <see cref="UsageException"/> if the code cannot start.</summary>
    public Generation Prepare(SpiderCode code, SettingLayers settings) =>
        factory.Create(code, settings, generations.Current.Number + 1);

    public void Reload(Generation next) => generations.Replace(next);

    /// <summary>Downloads a page as the spider would, with no crawl running.</summary>
    public async Task<Response> Fetch(Request request)
    {
        try
        {
            return await generations.Current.Crawl.Fetch(
                request.Depth == 0 ? localPages.Expand(request).First() : request
            );
        }
        catch (OperationCanceledException) when (stop.Error is { } error)
        {
            throw error;
        }
    }

    /// <summary>Reports an exception of the script's that belongs to no page.</summary>
    public void ReportScriptError(Exception error) => errors.ReportOutsidePage(error, "outside any page");

    public void Dispose()
    {
        foreach (var resource in Resources)
            resource.Dispose();
        generations.Current.Release();
        store.Dispose();
    }

    // The password of a database or queue that start URLs come from is never stored.
    private static string WithoutPassword(string argument) =>
        argument.StartsWith('@') || QueueUrl.IsOne(argument) ? DatabaseUrl.SplitPassword(argument).Url : argument;
}

internal sealed record CrawlProgress(long Items, long Pages, long Queued, long Failures);
