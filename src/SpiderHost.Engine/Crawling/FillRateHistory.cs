using System.Text.Json;
using Serilog;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// The fill rates of a spider's last good job. A fall against them is how a change in a site's layout shows.
/// </summary>
internal sealed class FillRateHistory(
    string? path,
    FillRates rates,
    Generations generations,
    Secrets secrets,
    CurrentSettings current,
    ILogger log
)
{
    private const int FormatVersion = 1;

    /// <summary>A rare field that no item has counts as lost if the old rate predicts at least this many.</summary>
    private const int MinExpectedCount = 10;

    /// <summary>The least that counts as nearly always filled.</summary>
    private const double MinUsualShare = 0.95;

    /// <summary>
    /// How many items in a row must lack such a field, beyond twice as many as lacked it in the last good job.
    /// </summary>
    private const int MinEmptyRun = 100;

    private Lazy<Item?>? _last;

    private Item? Last => (_last ??= new(Read)).Value;

    private List<FillRate> LastRates => field ??= FillRates.From(Last?["rates"] as Item).All();

    /// <summary>The fields that the last good job's items had, if they were of no named type.</summary>
    public List<string> Fields =>
        [.. (((Last?["rates"] as Item)?["kinds"] as Item)?[""] as Item)?["fields"] is Item fields ? fields.Keys : []];

    /// <summary>Describes a field that was nearly always filled, and is now empty on item after item.</summary>
    public string? FindLostField()
    {
        if (rates.LongestEmptyRun < MinEmptyRun || current.Settings.MaxFillRateDrop >= 1 || LastRates.Count == 0)
            return null;
        foreach (var now in rates.All().Where(rate => rate.EmptyRun >= MinEmptyRun))
        {
            if (
                LastRates.Find(rate => rate.Field == now.Field)
                    is { Share: >= MinUsualShare, Items: >= MinExpectedCount } then
                && now.EmptyRun >= MinEmptyRun + (2 * (then.Items - then.Filled))
            )
                return $"{now.Field}: {then.Percent} then, and now empty on {now.EmptyRun:N0} items "
                    + $"in a row; first on {now.EmptyOn}";
        }

        return null;
    }

    /// <summary>Describes each field whose rate has fallen.</summary>
    public List<string> FindDrops()
    {
        var maxDrop = current.Settings.MaxFillRateDrop;
        if (maxDrop >= 1 || Last is not { } last)
            return [];

        var now = rates.All().DistinctBy(rate => rate.Field).ToDictionary(rate => rate.Field);
        var isSameCode = last["code"] as string == generations.Current.Version;
        var drops = new List<string>();
        foreach (var then in LastRates)
        {
            // A field that went away with an edit of the script was taken out on purpose.
            if (!now.TryGetValue(then.Field, out var rate) && !isSameCode && now.Count > 0)
                continue;
            rate ??= new FillRate(then.Field, 0, 0, rates.FirstUrl);
            var isLost = rate.Filled == 0 && then.Share * rate.Items >= MinExpectedCount;
            var example = rate.EmptyOn is null ? "" : $"; empty on {rate.EmptyOn}";
            if (isLost || then.Share - rate.Share > maxDrop)
                drops.Add($"{then.Field}: {then.Percent} then, {rate.Percent} now{example}");
        }

        return drops;
    }

    public void Save()
    {
        if (path is null)
            return;
        var json = new Item
        {
            ["version"] = FormatVersion,
            ["code"] = generations.Current.Version,
            ["rates"] = rates.ToItem(),
        };
        try
        {
            PrivateFolder.WriteFile(path, secrets.Hide(PlainJson.ToBytes(json)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Warning("The fill rates could not be kept for the next job: {Cause}", error.Message);
        }
    }

    private Item? Read()
    {
        try
        {
            var json = File.Exists(path) ? PlainJson.Parse(File.ReadAllBytes(path)) as Item : null;
            return json?["version"] is (decimal)FormatVersion ? json : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
