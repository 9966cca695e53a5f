using Serilog;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Coordination;

/// <summary>
/// One run of a job, which limits count from. A shared job's run lasts while any worker is there, so those that join
/// take it over.
/// </summary>
internal sealed record JobRun(string Id, DateTimeOffset Started, long Items, long Pages, long Failures)
{
    private const string ClosedKey = "closed";
    private const string OpenKey = "run";
    private const string PaceKey = "pace";

    /// <param name="store">The job.</param>
    /// <param name="now">When this process began on it.</param>
    /// <param name="outlastsProcess">
    /// A run that was interrupted or killed goes on, so that its limits do not start afresh.
    /// </param>
    public static JobRun Join(JobStore store, DateTimeOffset now, bool outlastsProcess)
    {
        var own = new Item
        {
            ["id"] = Guid.NewGuid().ToString("N"),
            ["started"] = (decimal)now.ToUnixTimeMilliseconds(),
            ["items"] = (decimal)store.ItemCount,
            ["pages"] = (decimal)store.Stats[StatKeys.Pages],
            ["failures"] = (decimal)store.Stats[StatKeys.Failures],
        };
        if (store.Fleet is { } fleet)
            return From(fleet.AgreeOnRun(own));
        if (!outlastsProcess)
            return From(own);
        if (store.Read(OpenKey) is { Count: > 0 } open)
            return From(open) with { Started = now };
        store.Write(OpenKey, own);
        return From(own);
    }

    /// <summary>For a run that has ended by itself.</summary>
    public static void End(JobStore store) => store.Write(OpenKey, []);

    /// <summary>Each worker keeps the pace of its own settings, so one that was given others is told.</summary>
    public void WarnOfOtherPace(JobStore store, Settings settings, ILogger log)
    {
        var pace = FormattableString.Invariant(
            $"-s DownloadDelay={settings.DownloadDelay} -s ConcurrentRequestsPerDomain={settings.ConcurrentRequestsPerDomain}"
        );
        if (store.Read(PaceKey) is not { } first || !Id.Equals(first["run"]))
            store.Write(PaceKey, new Item { ["run"] = Id, ["pace"] = pace });
        else if (!pace.Equals(first["pace"]))
            log.Warning(
                "The first worker has {Theirs}, and this one {Own}. Give all the same, or that pace will not hold",
                first["pace"],
                pace
            );
    }

    /// <summary>Calls back when any worker closes this run.</summary>
    public void WhenClosed(JobStore store, Action<string> close)
    {
        void Heed(string key, Item? value)
        {
            if (key == ClosedKey && Id.Equals(value?["run"]))
                close((string)value["reason"]!);
        }

        store.Fleet?.RecordChanged += Heed;
        Heed(ClosedKey, store.ReadShared(ClosedKey));
    }

    public void TellClosed(JobStore store, string reason)
    {
        if (store.Fleet is not null)
            store.WriteShared(ClosedKey, new Item { ["run"] = Id, ["reason"] = reason });
    }

    private static JobRun From(Item run)
    {
        long Number(string key) => (long)(decimal)run[key]!;
        return new(
            (string)run["id"]!,
            DateTimeOffset.FromUnixTimeMilliseconds(Number("started")),
            Number("items"),
            Number("pages"),
            Number("failures")
        );
    }
}
