using SpiderHost.Hosting;

namespace SpiderHost.Engine.Runtime;

/// <summary>
/// The settings that the user gave: those that a spider's Configure wins over, and those that win over it.
/// </summary>
internal sealed record SettingLayers(IReadOnlyList<SettingValue> BelowSpider, IReadOnlyList<SettingValue> AboveSpider)
{
    public const string SpiderSource = "the spider's Configure";

    public static SettingLayers None { get; } = new([], []);

    /// <summary>These layers with settings that override all others, each written as Name=value.</summary>
    public SettingLayers With(params IEnumerable<string> forced)
    {
        var values = forced
            .Select(each => each.Split('=', 2))
            .Select(pair => new SettingValue(pair[0], pair[1], "the command"));
        return this with { AboveSpider = [.. AboveSpider, .. values] };
    }

    public Settings Create()
    {
        var settings = new Settings();
        foreach (var value in BelowSpider.Concat(AboveSpider))
            SettingsBinder.Apply(value, settings);
        return settings;
    }

    public void Configure(Spider spider, Settings settings)
    {
        spider.ApplyTo(settings);
        foreach (var value in AboveSpider)
            SettingsBinder.Apply(value, settings);
        foreach (var setting in SettingsBinder.All)
            SettingsBinder.Check(setting, settings, SpiderSource);
    }
}
