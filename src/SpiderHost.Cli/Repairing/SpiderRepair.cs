using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Inference.Repair;
using SpiderHost.Loading.Literals;

namespace SpiderHost.Cli.Repairing;

/// <summary>Repairs a spider from start to end: finds its baseline, checks its queries, and changes its file.</summary>
internal sealed class SpiderRepair(
    Project project,
    Terminal terminal,
    Dictionary<string, string> givenArguments,
    List<SettingValue> givenSettings
)
{
    public bool UsesDemo { get; init; }

    /// <inheritdoc cref="RepairReport.GivenArguments"/>
    public string GivenArguments { get; init; } = "";

    public FileAccessPolicy? FileAccessPolicy { get; init; }

    /// <summary>Checks a spider's queries against today's pages.</summary>
    /// <param name="name">The spider.</param>
    /// <param name="shouldApply">Decides, from the proposals, whether to write them into the spider's file.</param>
    public async Task<RepairReport> Run(string name, Func<RepairReport, bool> shouldApply)
    {
        var spider = project.Spiders.Find(name);
        var code = project.Spiders.Load(spider);
        var editor = new SpiderEditor(spider);
        var baseline = await Baseline.Find(spider, givenArguments, project, terminal);
        await using var session = await PageSession.Open(
            project,
            terminal,
            OptionsFor(baseline.Options) with
            {
                Spider = code,
            }
        );

        var pages = new PageSource(session, terminal.Secrets);
        var repair = new RepairSession(baseline, session.Code, pages);
        var findings = await repair.Run();
        var byHand = new Dictionary<Finding, string>();
        foreach (var finding in findings)
        {
            if (finding.Proposal is { } proposal && editor.Replace(finding.Query, proposal) is { } why)
                byHand[finding] = why;
        }
        var report = new RepairReport(spider.Name, baseline, findings)
        {
            PageCount = repair.Pages.Count,
            LacksPages = repair.LacksPages,
            PageProblems = pages.Problems,
            ByHand = byHand,
            GivenArguments = GivenArguments,
        };
        if (!shouldApply(report) || report.Applicable.Count == 0)
            return report;

        var backup = editor.Save();
        try
        {
            EnsureOnlyTheseChanged(report, repair.Pages, session.Prepare(project.Spiders.Load(spider)).Spider);
        }
        catch (UsageException error)
        {
            editor.Undo(backup);
            throw new UsageException(
                $"{report.ToText()}\nThe spider is left as it was, so make these changes by hand. {error.Message}"
            );
        }
        return report with { Backup = backup };
    }

    // A literal may serve more queries than the one that it was changed for.
    private static void EnsureOnlyTheseChanged(RepairReport report, IEnumerable<Response> pages, Spider changed)
    {
        var applied = report.Applicable;
        var expected = report
            .Findings.DistinctBy(finding => finding.Query.Key)
            .ToDictionary(
                finding => finding.Query.Key,
                finding => applied.Contains(finding) ? finding.Proposal : finding.Query.Source
            );
        foreach (
            var query in pages
                .SelectMany(page => changed.QueriesFor(page.Request))
                .SelectMany(query => query.WithAllInner)
        )
        {
            if (expected.TryGetValue(query.Key, out var source) && source != query.Source)
                throw new UsageException($"With them, '{query.Name}' would have been {query.Source} and not {source}.");
        }
    }

    private PageOptions OptionsFor(RunOptions earlier)
    {
        var arguments = new Dictionary<string, string>(earlier.Arguments);
        foreach (var (name, value) in givenArguments)
            arguments[name] = value;
        foreach (var (name, value) in arguments.Where(argument => Secrets.IsSecretName(argument.Key)))
        {
            if (value == Secrets.Placeholder(name))
                throw new UsageException(
                    $"The argument '{name}' is a secret, so it was not kept. Give it again: -a {name}=..."
                );
            terminal.Secrets.Protect(name, value);
        }
        foreach (
            var name in earlier.UnstoredSettings.Where(name =>
                !givenSettings.Exists(setting => SettingsBinder.Find(setting.Name) == SettingsBinder.Find(name))
            )
        )
            terminal.Log.Warning(
                "The job's {Setting} held a credential, which was not stored. If it is needed, give it again with -s.",
                name
            );

        // The kept URLs name the port that the practice site had.
        var recordedPort =
            Uri.TryCreate(arguments.GetValueOrDefault("url"), UriKind.Absolute, out var url)
            && url is { IsLoopback: true, IsFile: false }
                ? url.Port
                : 0;
        SettingValue[] fresh =
        [
            new(nameof(Settings.HttpCacheEnabled), "false", "repair"),
            new(nameof(Settings.HttpCacheOffline), "false", "repair"),
        ];
        return new(null, arguments, [.. earlier.Settings, .. givenSettings, .. fresh])
        {
            UsesDemo = earlier.DemoPort is not null || UsesDemo,
            DemoPort = earlier.DemoPort ?? recordedPort,
            FileAccessPolicy = FileAccessPolicy,
        };
    }
}
