using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Execution;

/// <summary>
/// What a job's process is to run, sent as one line of JSON on its standard input. A further line, or the end of that
/// input, tells the process to stop.
/// </summary>
/// <param name="Job">The job.</param>
/// <param name="SpidersFolder">Where its spider is.</param>
/// <param name="JobFolder">Where its store is.</param>
/// <param name="DataFolders">The only folders that it may read pages and lists from; null for any.</param>
internal sealed record JobStartInfo(ServerJob Job, string SpidersFolder, string JobFolder, List<string>? DataFolders)
{
    public const string Command = "serve-job";

    /// <summary>How long a job gets to stop before it is killed. The crawl gives its callbacks less.</summary>
    public static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(15);

    /// <summary>Whether the job picks up changes to its spider as it runs.</summary>
    public bool Reloads { get; init; } = true;
}
