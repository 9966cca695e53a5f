using System.Text;
using SpiderHost.Items;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;
using SpiderHost.Text;

namespace SpiderHost.Server.Web;

/// <summary>
/// What the dashboard shows of a job. Each part is cut short, so that a huge job is as quick to show as a small one.
/// </summary>
internal sealed class JobDetails(JobQueue queue, JobStoreReader reader, ICrawlEngine engine)
{
    private const int MaxItems = 20;
    private const int MaxFields = 40;
    private const int MaxFailures = 50;
    private const int MaxValueLength = 200;
    private const int MaxLogBytes = 32 << 10;

    public static object Summary(ServerJob job)
    {
        return new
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
    }

    public object Read(ServerJob job)
    {
        var stores = reader
            .OpenStores(job)
            .Select(view => new
            {
                view.IsFinished,
                view.Problems,
                view.FillRates,
                Items = view.ReadLastItems(MaxItems).Select(json => (Item)PlainJson.Parse(json)!).ToList(),
                Failures = view.Failures.Take(MaxFailures).ToList(),
            })
            .ToList();
        var items = stores.SelectMany(store => store.Items).TakeLast(MaxItems).Reverse().ToList();
        var fields = items.SelectMany(item => item.Keys).Distinct().Take(MaxFields).ToList();
        return new
        {
            job = Summary(job),
            arguments = JobJson.Redacted(job.Arguments),
            settings = JobJson.Redacted(job.Settings),
            logUrl = JobJson.LogUrl(job),
            itemsUrl = JobJson.ItemsUrl(job)[..^"jl".Length],
            formats = engine.ExportFormats,
            isComplete = job.Outcome is Outcome.Succeeded or Outcome.Failed
                && stores.TrueForAll(store => store.IsFinished),
            doubts = stores.SelectMany(store => store.Problems),
            progress = queue.GetProgress(job),
            fillRates = stores
                .SelectMany(store => store.FillRates)
                .Take(MaxFields)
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
            failures = stores.SelectMany(store => store.Failures).Take(MaxFailures),
            stats = reader.ReadStats(job).Select(each => new[] { each.Key, PlainValue.ToText(each.Value) }),
            log = ReadTail(queue.GetLogPath(job)),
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
}
