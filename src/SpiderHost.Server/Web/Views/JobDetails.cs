using System.Text;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Web.Views;

/// <summary>
/// What the dashboard shows of a job. Each part is cut short, so that a huge job is as quick to show as a small one.
/// </summary>
internal sealed class JobDetails(JobQueue queue, JobStoreReader reader, ICrawlEngine engine)
{
    private const int MaxFields = 60;
    private const int MaxFailures = 50;
    private const int MaxLogBytes = 32 << 10;

    public static object Summary(ServerJob job)
    {
        return new
        {
            key = JobFinder.KeyOf(job),
            job.Id,
            job.Project,
            job.Spider,
            job.State,
            job.StopsFor,
            job.Outcome,
            job.Priority,
            job.Schedule,
            isFromCommandLine = job.CommandLineFolder is not null,
            job.Queued,
            job.Started,
            job.Ended,
            job.Totals,
        };
    }

    /// <summary>A job as one row of its spider's page.</summary>
    public object ReadRun(ServerJob job) =>
        new
        {
            job = Summary(job),
            arguments = JobJson.Redacted(job.Arguments),
            seconds = job.State == JobState.Finished ? reader.ReadStats(job)["elapsed_time_seconds"] : null,
            fillRates = ReadFillRates(job),
        };

    public object Read(ServerJob job)
    {
        var stores = reader
            .OpenStores(job)
            .Select(view => new
            {
                view.Spider,
                view.IsFinished,
                view.Problems,
                view.Queued,
                view.LastItemId,
                Failures = view.Failures.Take(MaxFailures).ToList(),
            })
            .ToList();
        var log = ReadTail(queue.GetLogPath(job));
        return new
        {
            job = Summary(job),
            arguments = JobJson.Redacted(job.Arguments),
            settings = JobJson.Redacted(job.Settings),
            logUrl = JobJson.LogUrl(job),
            formats = engine.ExportFormats,
            isComplete = job.Outcome is Outcome.Succeeded or Outcome.Failed
                && stores.TrueForAll(store => store.IsFinished),
            banners = Banner.For(job, [.. stores.SelectMany(store => store.Problems)], log),
            queued = stores.Sum(store => store.Queued),
            steps = stores.Select(store => new { store.Spider, store.LastItemId }),
            progress = queue.GetProgress(job),
            fillRates = ReadFillRates(job),
            failures = stores.SelectMany(store => store.Failures).Take(MaxFailures),
            stats = reader.ReadStats(job).Select(each => new[] { each.Key, PlainValue.ToText(each.Value) }),
            log,
        };
    }

    private static string ReadTail(string path)
    {
        if (!File.Exists(path))
            return "";
        using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        var bytes = new byte[MaxLogBytes];
        var start = Math.Max(0, RandomAccess.GetLength(file) - MaxLogBytes);
        var text = Encoding.UTF8.GetString(bytes, 0, RandomAccess.Read(file, bytes, start));
        return start == 0 ? text : text[(text.IndexOf('\n') + 1)..];
    }

    private static IEnumerable<ShownRate> RatesOf(IJobStoreView view, ServerJob job)
    {
        var step = view.Spider == job.Spider ? "" : $"{view.Spider}: ";
        var drops = FillRateDrop.In(view.Problems);

        // A field that no item has any more is known only from its drop.
        return view
            .FillRates.Concat(drops.Select(drop => new FillRate(drop.Field, 0, 0, null)))
            .DistinctBy(rate => rate.Field)
            .Select(rate => new ShownRate(
                step + rate.Field,
                rate.Share,
                rate.Percent,
                drops.Find(drop => drop.Field == rate.Field)?.Was
            ));
    }

    private List<ShownRate> ReadFillRates(ServerJob job) =>
        [
            .. reader
                .OpenStores(job)
                .SelectMany(view => RatesOf(view, job))
                .OrderBy(rate => rate.FellFrom is null)
                .Take(MaxFields),
        ];

    private sealed record ShownRate(string Field, double Share, string Percent, string? FellFrom);
}
