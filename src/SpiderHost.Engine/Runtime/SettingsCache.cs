namespace SpiderHost.Engine.Runtime;

/// <summary>
/// A value that is built from the settings in force, and built again after a reload has replaced them.
/// </summary>
internal sealed class SettingsCache<T>(CurrentSettings current, Func<Settings, T> build)
{
    private Entry? _latest;

    public T Value
    {
        get
        {
            var settings = current.Settings;
            var entry = _latest;
            if (entry is null || entry.Settings != settings)
            {
                entry = new Entry(settings, build(settings));
                _latest = entry;
            }

            return entry.Value;
        }
    }

    private sealed record Entry(Settings Settings, T Value);
}
