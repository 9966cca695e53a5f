using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Fleets;

/// <summary>
/// One run of a job, which limits count from. A shared job's run lasts while any worker is there, so those that join take it over.
/// </summary>
internal sealed record JobRun(string Id, DateTimeOffset Started, long Items, long Pages, long Failures)
{
    private const string ClosedKey = "closed";

    public static JobRun Join(JobStore store, DateTimeOffset now)
    {
        var own = new JobRun(
            Guid.NewGuid().ToString("N"),
            now,
            store.ItemCount,
            store.Stats[StatKeys.Pages],
            store.Stats[StatKeys.Failures]
        );
        if (store.Fleet is null)
            return own;
        var run = store.Fleet.AgreeOnRun(
            new Item
            {
                ["id"] = own.Id,
                ["started"] = now.ToUnixTimeMilliseconds(),
                ["items"] = own.Items,
                ["pages"] = own.Pages,
                ["failures"] = own.Failures,
            }
        );
        long Number(string key) => (long)(decimal)run[key]!;
        return new(
            (string)run["id"]!,
            DateTimeOffset.FromUnixTimeMilliseconds(Number("started")),
            Number("items"),
            Number("pages"),
            Number("failures")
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
}
