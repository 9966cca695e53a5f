using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading;

/// <summary>
/// Tells when the content of a spider's files has changed. It polls, because some file systems send no events; an event
/// only makes it poll sooner.
/// </summary>
internal sealed class SpiderWatcher : IDisposable
{
    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    // A save may come as a truncation and a write, and a plugin as many files.
    public static readonly TimeSpan SettleTime = TimeSpan.FromMilliseconds(40);

    private readonly SpiderFolder _folder;
    private readonly SpiderFile _file;
    private readonly IReadOnlyList<string> _otherFiles;
    private readonly TimeProvider _clock;
    private readonly FileSystemWatcher? _events;
    private TaskCompletionSource _wakeUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private SourceFiles _sources = new();

    /// <param name="folder">Where the spider is.</param>
    /// <param name="file">The spider.</param>
    /// <param name="otherFiles">Further files whose change counts, such as the project's settings.</param>
    /// <param name="clock">Times the polling.</param>
    /// <param name="usesEvents">False to rely on polling alone.</param>
    public SpiderWatcher(
        SpiderFolder folder,
        SpiderFile file,
        IReadOnlyList<string> otherFiles,
        TimeProvider clock,
        bool usesEvents = true
    )
    {
        (_folder, _file, _otherFiles, _clock) = (folder, file, otherFiles, clock);
        _events = usesEvents && !file.IsReadyMade ? TryListen(Path.GetDirectoryName(file.Path)!) : null;
    }

    public bool IsDeleted => !_file.IsReadyMade && !File.Exists(_file.Path);

    public bool HasChanged => _sources.VersionNow() != _sources.Version;

    /// <summary>
    /// Loads the spider as it is now. From here on, changes are measured against this version, even if it fails to
    /// load.
    /// </summary>
    public SpiderCode Load()
    {
        var sources = new SourceFiles();
        _sources = sources;
        var others = new SourceFiles();
        foreach (var file in _otherFiles)
            others.Track(Path.GetFullPath(file));
        try
        {
            return _folder.Load(_file, sources);
        }
        finally
        {
            sources.Add(others.Hashes);
        }
    }

    /// <summary>Ends when the files differ from those last loaded, and have stopped changing.</summary>
    public async Task WaitForChange(CancellationToken cancellation)
    {
        while (true)
        {
            _wakeUp = new(TaskCreationOptions.RunContinuationsAsynchronously);
            var seen = _sources.VersionNow();
            if (seen == _sources.Version)
            {
                await await Task.WhenAny(_wakeUp.Task, Task.Delay(PollInterval, _clock, cancellation));
            }
            else
            {
                await Task.Delay(SettleTime, _clock, cancellation);
                if (_sources.VersionNow() == seen)
                    return;
            }
        }
    }

    public void Dispose() => _events?.Dispose();

    private FileSystemWatcher? TryListen(string folder)
    {
        var events = new FileSystemWatcher(folder) { Filters = { "*.csx", "*.dll", Path.GetFileName(_file.Path) } };
        void WakeUp(object sender, FileSystemEventArgs change) => _wakeUp.TrySetResult();
        events.Changed += WakeUp;
        events.Created += WakeUp;
        events.Renamed += WakeUp;
        try
        {
            events.EnableRaisingEvents = true;
            return events;
        }
        catch (IOException)
        {
            // The system has run out of watches.
            events.Dispose();
            return null;
        }
    }
}
