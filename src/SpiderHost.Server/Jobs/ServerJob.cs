using System.Text.Json.Serialization;

namespace SpiderHost.Server.Jobs;

/// <summary>
/// A job in the server's queue. It is stored as JSON, so the names of its members are part of the queue's format.
/// </summary>
internal sealed record ServerJob(string Project, string Spider, string Id)
{
    /// <summary>The project that stands for the server's own spiders folder.</summary>
    public const string DefaultProject = "default";

    /// <summary>The server's own key, which also names the job's folder. A caller's id never reaches a path.</summary>
    public long Number { get; init; }

    /// <summary>The project's version. Null means the latest, which is filled in when the job starts.</summary>
    public string? Version { get; init; }

    public double Priority { get; init; }

    public Dictionary<string, string> Arguments { get; init; } = [];

    public Dictionary<string, string> Settings { get; init; } = [];

    public List<string> Outputs { get; init; } = [];

    public bool ReplacesOutputs { get; init; }

    /// <summary>The schedule that made the job.</summary>
    public string? Schedule { get; init; }

    /// <summary>That schedule was made through the API or the dashboard, and not in spiderhost.json.</summary>
    public bool HasCallersSchedule { get; init; }

    /// <summary>A caller chose the job's arguments and settings, so they are trusted less.</summary>
    [JsonIgnore]
    public bool IsFromCaller => Schedule is null || HasCallersSchedule;

    /// <summary>The store of a job that was started from the command line. Such a job is never in the queue.</summary>
    [JsonIgnore]
    public string? CommandLineFolder { get; init; }

    public JobState State { get; init; }

    /// <summary>For a running job that has been told to stop: the state that it goes to.</summary>
    public JobState? StopsFor { get; init; }

    public Outcome? Outcome { get; init; }

    public bool RetriesFailures { get; init; }

    /// <summary>The next run reads again the pages on which a field found nothing.</summary>
    public bool RereadsIncomplete { get; init; }

    /// <summary>The job is trusted even if its fill rates fell, so that they become the new baseline.</summary>
    public bool AcceptsFillRates { get; init; }

    /// <summary>How often the server has resumed the job by itself, after its process crashed.</summary>
    public int Restarts { get; init; }

    /// <summary>The outcome has yet to be delivered to the webhook.</summary>
    public bool OwesWebhook { get; init; }

    public int? Pid { get; init; }

    /// <summary>When the job's process started, to tell it from a later process that reuses its id.</summary>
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

internal readonly record struct Totals(long Pages, long Items, long Errors)
{
    /// <summary>Null if the job has not been compared with an earlier one.</summary>
    public ChangeCounts? Changes { get; init; }
}

internal sealed record ChangeCounts(long New, long Changed, long Removed);
