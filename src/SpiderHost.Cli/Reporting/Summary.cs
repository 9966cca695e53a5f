using SpiderHost.Engine;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Outputs;
using SpiderHost.Text;

namespace SpiderHost.Cli.Reporting;

/// <summary>The closing summary: what a run got, where it went, and the reason for whatever it did not get.</summary>
internal static class Summary
{
    private const int MostRows = 12;

    public static string Of(CrawlReport report, IReadOnlyList<OutputTarget> outputs)
    {
        var (items, pages) = (report.Stats[StatKeys.Items], report.Stats[StatKeys.Pages]);
        var totals = $"{Count(items, "item")}, {Count(pages, "page")}, {report.Failures.Sum(group => group.Count):N0} failed";
        if (report.WasFinished)
            return $"The job {ShownPath.Of(report.JobFolder)} has finished already ({totals}), so nothing was done. For a new crawl, give --job another folder.";

        var ending = report.StopReason switch
        {
            null => "finished",
            CrawlStop.Interrupted => "was interrupted",
            var reason => $"stopped ({reason})",
        };
        List<string> lines = [$"{report.Spider} {ending} in {Duration(report.Elapsed)}: {totals}"];
        AddSection(lines, "Output", outputs.Select(output => output.IsStandardOutput ? output.ToString() : ShownPath.Of(output.Path)));
        AddSection(lines, "Failed", report.Failures.Select(group => $"{group.Count:N0} x {group.Cause}; first: {group.FirstUrl}"));
        AddSection(lines, "Noted", report.Findings.Select(finding => $"{finding.Count:N0} x {finding.What}; first: {finding.Example}"));
        AddSection(lines, "Never matched", report.UnmatchedQueries);
        if (items == 0 && lines.Count == 1 + outputs.Count && report is { StopReason: null, Doubts.Count: 0 })
            AddSection(lines, "No items", ["every query matched, but no callback yielded an item"]);
        AddSection(lines, "Not to trust", report.Doubts);
        if (!report.IsFinished && report.Queued > 0)
            AddSection(lines, "To go on", [$"{Count(report.Queued, "request")} queued; run the same command with --job {ShownPath.Of(report.JobFolder)}"]);
        return string.Join('\n', lines);
    }

    private static void AddSection(List<string> lines, string title, IEnumerable<string> entries)
    {
        var all = entries.ToList();
        var shown = all.Count > MostRows ? [.. all[..MostRows], $"...and {all.Count - MostRows:N0} more"] : all;
        lines.AddRange(shown.Select((entry, index) => $"  {(index == 0 ? $"{title}:" : ""),-15}{entry}"));
    }

    private static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private static string Duration(TimeSpan time) => time.TotalMinutes < 2 ? $"{time.TotalSeconds:0.0} s" : $"{(int)time.TotalHours}:{time:mm\\:ss}";
}
