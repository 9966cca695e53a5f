using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

internal enum ExitCode
{
    Finished = 0,
    NotToBeTrusted = 1,
    CouldNotStart = 2,
    Interrupted = 130,
}

/// <summary>How a run ended, and whether its items can be trusted.</summary>
internal sealed record CrawlReport
{
    public required string Spider { get; init; }

    public required string JobFolder { get; init; }

    /// <summary>Null if the crawl ran to its end.</summary>
    public required string? StopReason { get; init; }

    public required TimeSpan Elapsed { get; init; }

    public required Stats Stats { get; init; }

    public required long Queued { get; init; }

    public required IReadOnlyList<FailureGroup> Failures { get; init; }

    public required IReadOnlyList<Finding> Findings { get; init; }

    public required IReadOnlyList<string> UnmatchedQueries { get; init; }

    /// <summary>Why the run is not to be trusted; empty if it is.</summary>
    public required IReadOnlyList<string> Doubts { get; init; }

    public bool LacksArgument { get; init; }

    public bool IsFinished { get; init; }

    /// <summary>The job had finished before this run, which so did nothing.</summary>
    public bool WasFinished { get; init; }

    public ExitCode ExitCode =>
        WasFinished ? ExitCode.Finished
        : StopReason == CrawlStop.Interrupted ? ExitCode.Interrupted
        : LacksArgument ? ExitCode.CouldNotStart
        : Doubts.Count > 0 ? ExitCode.NotToBeTrusted
        : ExitCode.Finished;

    public static CrawlReport Of(CrawlServices crawl, TimeSpan elapsed, long earlierScriptErrors)
    {
        var failures = crawl.Store.FailureGroups();
        return new CrawlReport
        {
            Spider = crawl.Plan.Code.Name,
            JobFolder = crawl.Store.Folder,
            StopReason = crawl.Stop.Reason,
            Elapsed = elapsed,
            Stats = crawl.Stats,
            Queued = crawl.Store.Unfinished,
            Failures = failures,
            Findings = [.. crawl.Findings.All],
            UnmatchedQueries = [.. crawl.Findings.UnmatchedQueries],
            Doubts = [.. FindDoubts(crawl, failures, earlierScriptErrors)],
            LacksArgument = crawl.Stop.Error is MissingArgumentException,
        };
    }

    private static IEnumerable<string> FindDoubts(CrawlServices crawl, List<FailureGroup> failures, long earlierScriptErrors)
    {
        var stats = crawl.Stats;
        var (done, untaken) = (stats[StatKeys.RequestsDone], failures.Sum(group => group.Untaken));
        var threw = stats[StatKeys.ScriptErrors] > earlierScriptErrors || failures.Exists(group => group.Kind == FailureKind.Script);
        if (crawl.Stop.Error is { } error)
            yield return error is UsageException ? error.Message : $"SpiderHost itself failed: {error}";
        if (threw)
            yield return "the script threw an exception";
        if (stats[StatKeys.StartPages] == 0 && done > 0)
            yield return "no start page was fetched";
        else if (done == 0 && crawl.Stop.Reason is null && !threw)
            yield return "the spider has no start requests; give it StartUrls, or its Site a StartUrl";
        else if (untaken > crawl.Settings.MaxFailedShare * done && !threw)
            yield return FormattableString.Invariant($"{untaken} of {done} requests failed, which is over MaxFailedShare ({crawl.Settings.MaxFailedShare})");
    }
}
