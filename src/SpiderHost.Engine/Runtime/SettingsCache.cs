using SpiderHost.Engine.Crawling;

namespace SpiderHost.Engine.Runtime;

/// <summary>A value that is built from the settings in force, and built again when they are replaced.</summary>
internal sealed class SettingsCache<T>(CrawlServices crawl, Func<Settings, T> build)
{
    private Tuple<Settings, T>? _latest;

    public T Value
    {
        get
        {
            var settings = crawl.Settings;
            return (
                _latest is { } latest && latest.Item1 == settings
                    ? latest
                    : _latest = Tuple.Create(settings, build(settings))
            ).Item2;
        }
    }
}
