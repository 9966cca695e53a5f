namespace SpiderHost.Server;

/// <summary>The settings in force. A save with a mistake leaves the last good ones.</summary>
internal sealed class CurrentSettings(ServerSetup setup)
{
    private readonly Lock _lock = new();

    public ServerSettings Value { get; private set; } = ServerSettings.Read(setup, setup.ReadProjectFile());

    public string? Problem { get; private set; }

    /// <summary>False if the mistake is one that would stop every job as it starts.</summary>
    public bool Refresh()
    {
        lock (_lock)
        {
            var jobsCanStart = false;
            try
            {
                var root = setup.ReadProjectFile();
                jobsCanStart = true;
                (Value, Problem) = (ServerSettings.Read(setup, root), null);
            }
            catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException)
            {
                var problem = jobsCanStart ? error.Message : $"{error.Message} No job starts until that is mended.";
                if (Problem != problem)
                    setup.Log.Error("The last good schedules and server settings stay in force: {Problem}", problem);
                Problem = problem;
            }
            return jobsCanStart;
        }
    }
}
