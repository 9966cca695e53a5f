using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Coordination;

/// <summary>A job's totals when its current run began. The CloseSpider limits count from here.</summary>
internal sealed record RunBaseline(string Id, DateTimeOffset Started, long Items, long Pages, long Failures)
{
    public static RunBaseline Of(JobStore store, DateTimeOffset now) =>
        new(
            Guid.NewGuid().ToString("N"),
            now,
            store.ItemCount,
            store.Stats[StatKeys.Pages],
            store.Stats[StatKeys.Failures]
        );

    public static RunBaseline From(Item stored)
    {
        long Number(string key) => (long)(decimal)stored[key]!;
        var started = DateTimeOffset.FromUnixTimeMilliseconds(Number("started"));
        return new((string)stored["id"]!, started, Number("items"), Number("pages"), Number("failures"));
    }

    public Item ToItem() =>
        new()
        {
            ["id"] = Id,
            ["started"] = (decimal)Started.ToUnixTimeMilliseconds(),
            ["items"] = (decimal)Items,
            ["pages"] = (decimal)Pages,
            ["failures"] = (decimal)Failures,
        };
}
