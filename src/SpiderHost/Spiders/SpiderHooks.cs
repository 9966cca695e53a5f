namespace SpiderHost.Spiders;

/// <summary>Which of its hooks a spider overrides. The engine does no work for the others.</summary>
internal sealed record SpiderHooks
{
    /// <summary>The script takes failures itself, so that they do not count against the job.</summary>
    public bool HandlesFailures { get; init; }

    public bool ChecksContent { get; init; }

    public bool ChecksLogin { get; init; }

    public bool LogsIn { get; init; }

    public bool LogsInAtStart { get; init; }

    public bool LogsOut { get; init; }
}
