using SpiderHost.Engine.Configuration;
using SpiderHost.Engine.Outputs;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>What to crawl, where its job lives and where its items go.</summary>
internal sealed record CrawlPlan(SpiderCode Code, string JobFolder)
{
    public IReadOnlyDictionary<string, string> Arguments { get; init; } = new Dictionary<string, string>();

    public SettingLayers Settings { get; init; } = SettingLayers.None;

    public IReadOnlyList<OutputTarget> Outputs { get; init; } = [];

    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
