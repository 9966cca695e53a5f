using System.Text;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;
using SpiderHost.Server.Jobs;
using SpiderHost.Text;

namespace SpiderHost.Server.Web;

/// <summary>
/// What the dashboard shows of a job. Each part is cut short, so that a huge job is as quick to show as a small one.
/// </summary>
internal static class JobDetails
{
    private const int ItemsShown = 20;
    private const int FieldsShown = 40;
    private const int FailuresShown = 50;
    private const int MaxValueLength = 200;
    private const int LogBytesShown = 32 << 10;

    public static object Line(ServerJob job) =>
        new
        {
            job.Number,
            job.Id,
            job.Project,
            job.Spider,
            job.State,
            job.StopsFor,
            job.Outcome,
            job.Priority,
            job.Schedule,
            job.Queued,
            job.Started,
            job.Ended,
            job.Totals,
        };

    public static object Of(ServerJob job, JobQueue queue)
    {
        var folder = queue.FolderOf(job);
        var stores = JobData
            .Views(folder)
            .Select(view => new
            {
                view.Record,
                view.FillRates,
                Items = view.ReadItems(Math.Max(0, view.ItemCount - ItemsShown), long.MaxValue)
                    .Take(ItemsShown)
                    .Select(item => item.ToItem())
                    .ToList(),
                Failures = view.Failures.Take(FailuresShown).ToList(),
            })
            .ToList();
        var items = stores.SelectMany(store => store.Items).TakeLast(ItemsShown).Reverse().ToList();
        var fields = items.SelectMany(item => item.Keys).Distinct().Take(FieldsShown).ToList();
        return new
        {
            job = Line(job),
            arguments = JobShapes.Shown(job.Arguments),
            settings = JobShapes.Shown(job.Settings),
            logUrl = JobShapes.LogUrl(job),
            itemsUrl = JobShapes.ItemsUrl(job)[..^"jl".Length],
            formats = OutputTarget.FileFormats,
            isComplete = job.Outcome is Outcome.Succeeded or Outcome.Failed
                && stores.TrueForAll(store => store.Record.IsFinished),
            doubts = stores.SelectMany(store => store.Record.Problems ?? []),
            progress = queue.ProgressOf(job),
            fillRates = stores
                .SelectMany(store => store.FillRates)
                .Take(FieldsShown)
                .Select(rate => new
                {
                    rate.Field,
                    rate.Share,
                    rate.Percent,
                }),
            fields,
            items = items.Select(item =>
                fields.Select(field =>
                    item[field] is { } value ? Spelling.Shorten(PlainValue.ToText(value), MaxValueLength) : null
                )
            ),
            failures = stores
                .SelectMany(store => store.Failures)
                .Take(FailuresShown)
                .Select(failure => new
                {
                    failure.Url,
                    failure.Message,
                    failure.Referrer,
                }),
            stats = JobData.StatsIn(folder).Select(each => new[] { each.Key, PlainValue.ToText(each.Value) }),
            log = Tail(queue.LogOf(job)),
        };
    }

    private static string Tail(string path)
    {
        if (!File.Exists(path))
            return "";
        using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        var (bytes, start) = (new byte[LogBytesShown], Math.Max(0, RandomAccess.GetLength(file) - LogBytesShown));
        var text = Encoding.UTF8.GetString(bytes, 0, RandomAccess.Read(file, bytes, start));
        return start == 0 ? text : text[(text.IndexOf('\n') + 1)..];
    }
}
