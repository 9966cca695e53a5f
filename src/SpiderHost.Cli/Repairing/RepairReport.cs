using SpiderHost.Cli.Reporting;
using SpiderHost.Inference.Repair;
using SpiderHost.Items;
using SpiderHost.Sites;
using SpiderHost.Text;

namespace SpiderHost.Cli.Repairing;

/// <summary>What a repair found, as text for people and as JSON for programs.</summary>
internal sealed record RepairReport(string Spider, Baseline Baseline, List<Finding> Findings)
{
    private const int MaxSampleValues = 3;

    public required int PageCount { get; init; }

    public required bool LacksPages { get; init; }

    public required List<(string Url, string Problem)> PageProblems { get; init; }

    /// <summary>For each proposal that <c>--apply</c> cannot make, why not.</summary>
    public required Dictionary<Finding, string> ByHand { get; init; }

    /// <summary>What followed the command, to be repeated in the one that applies the proposals.</summary>
    public string GivenArguments { get; init; } = "";

    /// <summary>The copy of the old file, once the proposals are applied.</summary>
    public string? Backup { get; init; }

    public List<Finding> Applicable =>
        Findings.FindAll(finding => finding.Proposal is not null && !ByHand.ContainsKey(finding));

    public bool IsSpiderSound =>
        !LacksPages
        && Findings.Exists(finding => finding.Outcome != Outcome.Unchecked)
        && !Findings.Exists(finding => finding.IsBroken && !IsApplied(finding));

    public string ToText()
    {
        var shown = Findings.FindAll(finding => finding.Outcome != Outcome.Works);
        var width = shown.Select(finding => finding.Query.Name.Length + 3).DefaultIfEmpty().Max();
        IEnumerable<string> Block(Finding finding) =>
            LinesOf(finding).Select((line, index) => (index == 0 ? finding.Query.Name : "").PadRight(width) + line);
        return string.Join(
            '\n',
            [
                .. PageProblems.Select(page => $"{page.Url} {page.Problem}"),
                .. PageCount == 0 ? [] : shown.SelectMany(Block),
                .. Conclusion(),
            ]
        );
    }

    public Item ToJson() =>
        new()
        {
            ["spider"] = Spider,
            ["ok"] = IsSpiderSound,
            ["baseline"] = new Item { ["source"] = Baseline.Origin, ["date"] = $"{Baseline.Date:O}" },
            ["pages"] = PageCount,
            ["unusablePages"] = PageProblems.ConvertAll(page => new Item
            {
                ["url"] = page.Url,
                ["problem"] = page.Problem,
            }),
            ["queries"] = Findings.ConvertAll(ToJson),
            ["backup"] = Backup is null ? null : ShownPath.Of(Backup),
        };

    private static object? ToJson(QuerySource? source) => source?.Texts is [var only] ? only : source?.Texts;

    private bool IsApplied(Finding finding) =>
        Backup is not null && finding.Proposal is not null && !ByHand.ContainsKey(finding);

    private Item ToJson(Finding finding) =>
        new()
        {
            ["name"] = finding.Query.Name,
            ["path"] = finding.Query.Path,
            ["status"] =
                finding.Outcome == Outcome.Repaired
                    ? IsApplied(finding)
                        ? "applied"
                        : "proposed"
                    : $"{finding.Outcome}".ToLowerInvariant(),
            ["kind"] = $"{finding.Query.Source.Kind}".ToLowerInvariant(),
            ["query"] = ToJson(finding.Query.Source),
            ["proposalKind"] = finding.Proposal?.Kind.ToString().ToLowerInvariant(),
            ["proposal"] = ToJson(finding.Proposal),
            ["evidence"] = finding.Reason.Length == 0 ? null : finding.Reason,
            ["sample"] = finding.Sample.Take(MaxSampleValues).Select(text => Spelling.Shorten(text, 200)).ToList(),
            ["byHand"] = ByHand.GetValueOrDefault(finding),
        };

    private IEnumerable<string> LinesOf(Finding finding)
    {
        if (finding.Proposal is null)
        {
            // A query in code has no name to be known by.
            yield return finding.Query.Path.Count == 0 ? $"{finding.Query.Source}: {finding.Reason}" : finding.Reason;
            yield break;
        }
        yield return $"{finding.Query.Source}  ->  {finding.Proposal}";
        yield return finding.Reason;
        if (finding is { Sample: [var first, ..] sample, Query.Inner.Count: 0 })
            yield return $"such as {PlainJson.ToText(Spelling.Shorten(first, 70))}"
                + (sample.Count > 1 ? $" and {sample.Count - 1} more" : "");
        if (ByHand.TryGetValue(finding, out var why))
            yield return $"change it by hand, because {why}";
    }

    private IEnumerable<string> Conclusion()
    {
        var applicable = Applicable.Count;
        if (PageCount == 0)
            yield return PageProblems.Count > 0
                ? "No page could be compared, so nothing is proposed."
                : "The spider ran no query on the kept pages, so there is nothing to repair.";
        else if (Backup is not null)
            yield return $"Changed {applicable} {(applicable == 1 ? "query" : "queries")}. "
                + $"The old file is {ShownPath.Of(Backup)}.\n"
                + $"If a job ran since the redesign, repair its items with: spiderhost resume {Spider} --incomplete";
        else if (applicable > 0)
            yield return $"Apply with: spiderhost repair{GivenArguments} --apply";
        else if (IsSpiderSound)
            yield return $"No query is broken on {Summary.Count(PageCount, "page")}, "
                + $"compared with {Baseline.Origin} ({Baseline.Date.ToLocalTime():yyyy-MM-dd}).";
        else
            yield return "Nothing can be applied, and the spider is not changed.";
    }
}
