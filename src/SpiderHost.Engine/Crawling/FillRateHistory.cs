using System.Text.Json;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// The fill rates of a spider's last good job. A fall against them is how a change in a site's layout shows.
/// </summary>
internal static class FillRateHistory
{
    private const int FormatVersion = 1;

    /// <summary>So many items would have had a rare field by the old rate that none having it is no chance.</summary>
    private const int SurelyExpected = 10;

    public static IEnumerable<string> Falls(CrawlServices crawl)
    {
        // A worker of a shared job has seen only some of its items.
        if (
            crawl.Store.Fleet is not null
            || Read(crawl.Plan.HistoryFile) is not { } last
            || crawl.Settings.MaxFillRateDrop >= 1
        )
            yield break;
        var rates = crawl.Diagnostics.FillRates;
        var now = rates.All().DistinctBy(rate => rate.Field).ToDictionary(rate => rate.Field);
        var isSameCode = last["code"] as string == crawl.Code.Current.Version;
        foreach (var then in FillRates.From(last["rates"] as Item).All())
        {
            // A field that went away with an edit of the script was taken out on purpose.
            if (!now.TryGetValue(then.Field, out var rate) && !isSameCode && now.Count > 0)
                continue;
            rate ??= new FillRate(then.Field, 0, 0, rates.FirstUrl);
            if (
                then.Share - rate.Share > crawl.Settings.MaxFillRateDrop
                || (rate.Filled == 0 && then.Share * rate.Items >= SurelyExpected)
            )
                yield return $"{then.Field}: {then.Percent} then, {rate.Percent} now{(rate.EmptyOn is null ? "" : $"; empty on {rate.EmptyOn}")}";
        }
    }

    public static void Save(CrawlServices crawl)
    {
        if (crawl.Store.Fleet is not null || crawl.Plan.HistoryFile is not { } path)
            return;
        var json = new Item
        {
            ["version"] = FormatVersion,
            ["code"] = crawl.Code.Current.Version,
            ["rates"] = crawl.Diagnostics.FillRates.ToItem(),
        };
        try
        {
            PrivateFolder.WriteFile(path, crawl.Secrets.Hide(PlainJson.ToBytes(json)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            crawl.Log.Warning("The fill rates could not be kept for the next job: {Cause}", error.Message);
        }
    }

    private static Item? Read(string? path)
    {
        try
        {
            return
                File.Exists(path)
                && PlainJson.Parse(File.ReadAllBytes(path)) is Item json
                && json["version"] is (decimal)FormatVersion
                ? json
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
