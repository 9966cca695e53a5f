namespace SpiderHost.Engine.Runtime;

/// <summary>
/// The settings in force. A reload replaces them, so read them when they are needed and do not keep them.
/// </summary>
internal sealed class CurrentSettings(Settings initial)
{
    private volatile Settings _settings = initial;

    public Settings Settings => _settings;

    public void Replace(Settings next) => _settings = next;
}
