using SpiderHost.Cli.Projects;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Cli.Reporting;

/// <summary>The closing summary: what a run got, where it went, and the reason for whatever it did not get.</summary>
internal static class Summary
{
    private const int MaxRows = 12;
    private const int MaxReplyLength = 100;

    public static string Of(CrawlReport report, IReadOnlyList<OutputTarget> outputs, bool isServed)
    {
        var job = JobList.NameOf(report.JobFolder);
        var resume = Quoted(job);
        if (report.WasFinished)
        {
            List<string> done = [$"The job {job} has finished already ({Totals(report)}), so nothing was done."];
            if (report.Failures.Count > 0)
                done[0] += $" To try its failures again: spiderhost resume {resume} --failed";
            AddSection(done, "Not to trust", report.Problems);
            return string.Join('\n', done);
        }

        var ending = report.StopReason switch
        {
            null => "finished",
            CrawlStop.Interrupted => "was interrupted",
            var reason => $"stopped ({reason})",
        };
        List<string> lines = [$"{report.Spider} {ending} in {Duration(report.Elapsed)}: {Totals(report)}"];
        AddSection(lines, "Output", outputs.Select(output => Describe(output, report)));
        AddSection(lines, "Changes", Describe(report.Changes));
        if (report.SkippedSince is { } since)
            AddSection(
                lines,
                "Skipped",
                [
                    $"{Count(report.Stats[StatKeys.SkippedDetails], "detail page")}, finished since the job "
                        + $"{since.Name} of {since.Started.ToLocalTime():yyyy-MM-dd}. "
                        + "-s SkipFinishedDetails=false reads them again.",
                ]
            );

        AddReasons(lines, report);

        // A server's job is resumed and exported through the server, and not with the commands below.
        if (isServed)
            return string.Join('\n', lines);
        if (report.WithheldFrom.Count > 0)
            AddSection(
                lines,
                "Its items",
                [$"are in the job. To see them: spiderhost export {resume} -O untrusted.csv"]
            );
        AddSection(
            lines,
            "To correct",
            report.StaleOutputs.Select(output => $"spiderhost export {resume} -O {Quoted(output.AsGiven())}")
        );
        if (!report.IsFinished)
            AddSection(lines, "To go on", [$"spiderhost resume {resume}"]);
        if (report.Failures.Count > 0)
            AddSection(lines, "To try again", [$"spiderhost resume {resume} --failed"]);
        return string.Join('\n', lines);
    }

    public static string OfSample(CrawlReport report)
    {
        List<string> lines = [$"{report.Spider}: {Totals(report)}"];
        AddReasons(lines, report);
        return string.Join('\n', lines);
    }

    public static IEnumerable<string> Describe(ChangeSummary? changes)
    {
        if (changes is null)
            yield break;

        yield return changes.SinceJob is { } job ? $"{changes} since {JobList.NameOf(job)}" : $"{changes}";
        if (changes.Unconfirmed > 0)
            yield return $"{Count(changes.Unconfirmed, "record")} not found, but not counted as removed, "
                + "because the job did not read all of the site";
    }

    private static string Quoted(string argument) =>
        argument.AsSpan().ContainsAny(" ?&") ? $"\"{argument}\"" : argument;

    private static string Describe(OutputTarget output, CrawlReport report)
    {
        if (output.TakesChanges && report.ExitCode != ExitCode.Finished)
            return $"{output} gets no changes until a run is trusted";

        if (report.WithheldFrom.Contains(output))
            return output.Replaces
                ? $"{output} keeps its earlier content until a run of this job is trusted"
                : $"{output}, less the items that would blank its values, until a run of this job is trusted";
        return report.StaleOutputs.Contains(output)
            ? $"{output} still has items that were replaced, which cannot be taken out in place"
            : $"{output}";
    }

    private static string Describe(FailureGroup group)
    {
        var reply = group.FirstReply is null ? "" : $" (\"{Spelling.Shorten(group.FirstReply, MaxReplyLength)}\")";
        return $"{group.Count:N0} x {group.Cause}; first: {group.FirstUrl}{reply}";
    }

    private static string Totals(CrawlReport report) =>
        $"{Count(report.Stats[StatKeys.Items], "item")}, {Count(report.Stats[StatKeys.Pages], "page")}, "
        + $"{report.Failures.Sum(group => group.Count):N0} failed";

    private static void AddReasons(List<string> lines, CrawlReport report)
    {
        var before = lines.Count;
        AddSection(lines, "Failed", report.Failures.Select(Describe));
        AddSection(
            lines,
            "Noted",
            report.Diagnostics.Select(note => $"{note.Count:N0} x {note.Description}; first: {note.Example}")
        );
        AddSection(lines, "Never matched", report.UnmatchedQueries);
        AddSection(lines, "Not to trust", report.Problems);
        if (report.Stats[StatKeys.Items] == 0 && lines.Count == before && report.StopReason is null)
            AddSection(lines, "No items", ["every query matched, but no callback yielded an item"]);
    }

    private static void AddSection(List<string> lines, string title, IEnumerable<string> entries)
    {
        var all = entries.ToList();
        var shown = all.Count > MaxRows ? [.. all[..MaxRows], $"...and {all.Count - MaxRows:N0} more"] : all;
        lines.AddRange(shown.Select((entry, index) => $"  {(index == 0 ? $"{title}:" : ""),-15}{entry}"));
    }

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string Duration(TimeSpan time) =>
        time.TotalMinutes < 2 ? $"{time.TotalSeconds:0.0} s" : $"{(int)time.TotalHours}:{time:mm\\:ss}";
}
