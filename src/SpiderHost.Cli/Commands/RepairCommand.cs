using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Repairing;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Hosting;
using SpiderHost.Inference.Repair;
using SpiderHost.Loading.Literals;

namespace SpiderHost.Cli.Commands;

internal sealed class RepairCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Option<bool> _apply = new("--apply")
    {
        Description = "Changes the queries in the spider's file, and keeps a copy of the old file.",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Prints the findings as JSON." };

    public RepairCommand(Terminal terminal)
        : base(
            "repair",
            "Finds the queries that a redesign broke, and proposes new ones.",
            "repair books --apply",
            terminal
        ) => AddAll(_common.Spider, _apply, _json, _common.Arguments, _common.Settings, _common.Render, _common.Demo);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        // What a script prints must not land in the report.
        var output = Console.Out;
        Console.SetOut(Console.Error);
        var report = await Repair(parsed, project);
        Console.SetOut(output);
        Terminal.Print(parsed.GetValue(_json) ? report.ToJson().ToString() : report.ToText());
        return report.IsSpiderSound ? ExitCode.Finished : ExitCode.NotToBeTrusted;
    }

    private async Task<RepairReport> Repair(ParseResult parsed, Project project)
    {
        var spider = project.Spiders.Find(parsed.GetValue(_common.Spider)!);
        var code = project.Spiders.Load(spider);
        var editor = new SpiderEditor(spider);
        var baseline = await Baseline.Find(spider, _common.ReadArguments(parsed), project, Terminal);
        await using var session = await PageSession.Open(
            project,
            Terminal,
            OptionsFor(baseline.Options, parsed) with
            {
                Spider = code,
            }
        );

        var pages = new PageSource(session, Terminal.Secrets);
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
            GivenArguments = string.Concat(parsed.Tokens.Skip(1).Select(token => $" {Quoted(token.Value)}")),
        };
        if (!parsed.GetValue(_apply) || report.Applicable.Count == 0)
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

    private static string Quoted(string word) =>
        word.All(each => char.IsLetterOrDigit(each) || "-_=/.:,@".Contains(each))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";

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

    private PageOptions OptionsFor(RunOptions earlier, ParseResult parsed)
    {
        var arguments = new Dictionary<string, string>(earlier.Arguments);
        foreach (var (name, value) in _common.ReadArguments(parsed))
            arguments[name] = value;
        foreach (var (name, value) in arguments.Where(argument => Secrets.IsSecretName(argument.Key)))
        {
            if (value == Secrets.Placeholder(name))
                throw new UsageException(
                    $"The argument '{name}' is a secret, so it was not kept. Give it again: -a {name}=..."
                );
            Terminal.Secrets.Protect(name, value);
        }
        var given = _common.ReadSettings(parsed);
        foreach (
            var name in earlier.UnstoredSettings.Where(name =>
                !given.Exists(setting => SettingsBinder.Find(setting.Name) == SettingsBinder.Find(name))
            )
        )
            Terminal.Log.Warning(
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
        return new(null, arguments, [.. earlier.Settings, .. given, .. fresh])
        {
            UsesDemo = earlier.DemoPort is not null || parsed.GetValue(_common.Demo),
            DemoPort = earlier.DemoPort ?? recordedPort,
        };
    }
}
