using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpiderHost.Server.Jobs;

/// <summary>
/// A job in the server's queue. It is stored as JSON, so the names of its members are part of the queue's format.
/// </summary>
internal sealed record ServerJob(string Project, string Spider, string Id)
{
    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerDefaults.Web)
        {
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        };

    /// <summary>The server's own key, which also names the job's folder. A caller's id never reaches a path.</summary>
    public long Number { get; init; }

    /// <summary>Null until the job starts means the latest.</summary>
    public string? Version { get; init; }

    public double Priority { get; init; }

    public Dictionary<string, string> Arguments { get; init; } = [];

    public Dictionary<string, string> Settings { get; init; } = [];

    public List<string> Outputs { get; init; } = [];

    public bool ReplacesOutputs { get; init; }

    /// <summary>The schedule that made the job. A job with none came from a caller, and is trusted less.</summary>
    public string? Schedule { get; init; }

    public JobState State { get; init; }

    /// <summary>For a running job that has been told to stop: the state that it goes to.</summary>
    public JobState? StopsFor { get; init; }

    public Outcome? Outcome { get; init; }

    public bool RetriesFailures { get; init; }

    public bool OwesWebhook { get; init; }

    public int? Pid { get; init; }

    /// <summary>Tells the job's process from a later one with the same id.</summary>
    public DateTimeOffset? PidStarted { get; init; }

    public DateTimeOffset Queued { get; init; }

    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Ended { get; init; }

    public Totals Totals { get; init; }
}

internal enum JobState
{
    Pending,
    Running,
    Paused,
    Finished,
}

internal enum Outcome
{
    Succeeded,
    Failed,
    NotStarted,
    Crashed,
    Cancelled,
}

internal readonly record struct Totals(long Pages, long Items, long Errors);

/// <summary>What a job's process is told, as one line on its standard input. When that input ends, it stops.</summary>
/// <param name="Job">The job.</param>
/// <param name="SpidersFolder">Where its spider is.</param>
/// <param name="JobFolder">Where its store is.</param>
/// <param name="DataFolders">The only folders that it may read pages and lists from; null for any.</param>
internal sealed record WorkOrder(ServerJob Job, string SpidersFolder, string JobFolder, List<string>? DataFolders)
{
    public const string Command = "serve-job";

    /// <summary>Longer than the crawl's own grace for its callbacks.</summary>
    public static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(15);
}
