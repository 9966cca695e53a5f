using SpiderHost.Engine.Connections;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>How a run ended, and whether its items can be trusted.</summary>
internal sealed record CrawlReport
{
    public required string Spider { get; init; }

    public required string JobFolder { get; init; }

    /// <summary>Null if the crawl ran to its end.</summary>
    public required string? StopReason { get; init; }

    public TimeSpan Elapsed { get; init; }

    public required Stats Stats { get; init; }

    public required long Queued { get; init; }

    public required IReadOnlyList<FailureGroup> Failures { get; init; }

    public required IReadOnlyList<CrawlNote> Diagnostics { get; init; }

    public required IReadOnlyList<string> UnmatchedQueries { get; init; }

    /// <summary>Why the run is not to be trusted; empty if it is.</summary>
    public required IReadOnlyList<string> Problems { get; init; }

    public required IReadOnlyList<FillRate> FillRates { get; init; }

    /// <summary>The outputs that kept their earlier result, because this run is not trusted.</summary>
    public IReadOnlyList<OutputTarget> WithheldFrom { get; init; } = [];

    /// <summary>The outputs from which items that were replaced could not be taken out.</summary>
    public IReadOnlyList<OutputTarget> StaleOutputs { get; init; } = [];

    /// <summary>Null if the job has not been compared with an earlier one.</summary>
    public ChangeSummary? Changes { get; init; }

    /// <summary>The earliest job that a detail page was skipped for.</summary>
    public DetailJob? SkippedSince { get; init; }

    public bool LacksArgument { get; init; }

    public bool IsFinished { get; init; }

    /// <summary>The job had finished before this run, so the run did nothing.</summary>
    public bool WasFinished { get; init; }

    public ExitCode ExitCode =>
        this switch
        {
            { StopReason: CrawlStop.Interrupted } => ExitCode.Interrupted,
            { LacksArgument: true } => ExitCode.CouldNotStart,
            { Problems.Count: > 0 } => ExitCode.NotToBeTrusted,
            _ => ExitCode.Finished,
        };
}
