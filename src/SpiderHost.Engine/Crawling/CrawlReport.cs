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

    public bool LacksArgument { get; init; }

    public bool IsFinished { get; init; }

    /// <summary>The job had finished before this run, which so did nothing.</summary>
    public bool WasFinished { get; init; }

    public ExitCode ExitCode =>
        WasFinished ? ExitCode.Finished
        : StopReason == CrawlStop.Interrupted ? ExitCode.Interrupted
        : LacksArgument ? ExitCode.CouldNotStart
        : Problems.Count > 0 ? ExitCode.NotToBeTrusted
        : ExitCode.Finished;

    public static CrawlReport Of(CrawlServices crawl, IReadOnlyList<string> doubts) =>
        new()
        {
            Spider = crawl.Code.Current.SpiderName,
            JobFolder = crawl.Store.Location,
            StopReason = crawl.Stop.Reason,
            Stats = crawl.Stats,
            Queued = crawl.Store.Unfinished,
            Failures = crawl.Store.FailureGroups(),
            Diagnostics = [.. crawl.Diagnostics.All],
            UnmatchedQueries = [.. crawl.Diagnostics.UnmatchedQueries],
            FillRates = crawl.Diagnostics.FillRates.All(),
            Problems = doubts,
            LacksArgument = crawl.Stop.Error is MissingArgumentException,
        };
}
