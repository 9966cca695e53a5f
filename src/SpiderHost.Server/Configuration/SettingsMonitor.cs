namespace SpiderHost.Server.Configuration;

/// <summary>Holds the current settings. If spiderhost.json is saved with an error, the last good ones stay.</summary>
internal sealed class SettingsMonitor(ServerOptions options)
{
    private readonly Lock _lock = new();

    public ServerSettings Current { get; private set; } = ServerSettings.Read(options, options.ReadProjectFile());

    /// <summary>The error that the last reload found, if any.</summary>
    public string? Problem { get; private set; }

    /// <summary>False if that error would also make every job fail as it starts.</summary>
    public bool CanStartJobs { get; private set; } = true;

    public void Reload()
    {
        lock (_lock)
        {
            var canStartJobs = false;
            try
            {
                var root = options.ReadProjectFile();
                canStartJobs = true;
                Current = ServerSettings.Read(options, root);
                Problem = null;
            }
            catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException)
            {
                var problem = canStartJobs ? error.Message : $"{error.Message} No job starts until that is fixed.";
                if (Problem != problem)
                    options.Log.Error("The last good schedules and server settings stay in force: {Problem}", problem);
                Problem = problem;
            }
            CanStartJobs = canStartJobs;
        }
    }
}
