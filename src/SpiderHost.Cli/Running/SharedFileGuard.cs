using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Cli.Running;

/// <summary>
/// Keeps the earlier result in a file that several spiders fill in turn, until all their runs are trusted.
/// </summary>
internal sealed class SharedFileGuard
{
    private readonly PreviousFile _previous;

    public SharedFileGuard(OutputTarget target)
    {
        Target = target;
        _previous = new PreviousFile(FilePaths.FollowLinks(target.Path), "spiderhost-previous-of-all");
        using (FileLock.Take(target.Path))
            _previous.Save();
    }

    public OutputTarget Target { get; }

    /// <summary>True if the earlier result was put back.</summary>
    public bool End(bool isTrusted)
    {
        if (isTrusted)
            _previous.Delete();
        if (!_previous.Exists)
            return false;
        using (FileLock.Take(Target.Path))
            _previous.Restore();
        return true;
    }
}
