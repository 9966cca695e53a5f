using System.CommandLine;
using SpiderHost.Cli.Completion;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Checks;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;

namespace SpiderHost.Cli.Commands;

internal sealed class CheckCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Argument<string?> _name = new Argument<string?>("NAME")
    {
        Description = "The spider. By default, every one that has a recording.",
        Arity = ArgumentArity.ZeroOrOne,
    }.SuggestingSpiders();
    private readonly Option<bool> _record = new("--record")
    {
        Description = "Saves a few pages and their items beside the spider.",
    };
    private readonly Option<string[]> _ignore = new("--ignore")
    {
        Description = "With --record: a field that differs on every run, such as a time.",
        HelpName = "FIELD",
    };

    public CheckCommand(Terminal terminal)
        : base(
            "check",
            "Runs spiders on their recorded pages, offline, and exits with 1 if an item differs.",
            "check books --record",
            terminal
        ) => AddAll(_name, _record, _ignore, _common.Arguments, _common.Settings, _common.Pages, _common.Demo);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var name = parsed.GetValue(_name);
        if (parsed.GetValue(_record))
            return await Record(
                project.Spiders.Find(
                    name ?? throw new UsageException("Name the spider to record: spiderhost check NAME --record")
                ),
                parsed,
                project
            );

        List<SpiderFile> spiders = name is null
            ? [.. project.Spiders.List().Spiders.Where(each => RecordedCheck.Exists(project.CheckFolder(each)))]
            : [project.Spiders.Find(name)];
        if (spiders.Count == 0 || !RecordedCheck.Exists(project.CheckFolder(spiders[0])))
            throw new UsageException($"Nothing is recorded yet. First run: spiderhost check {name ?? "NAME"} --record");

        Terminal.SetLevel(LogLevel.Error);
        var worst = ExitCode.Finished;
        foreach (var spider in spiders)
            worst = worst.OrWorse(await Check(spider, parsed, project));
        return worst;
    }

    private async Task<ExitCode> Check(SpiderFile spider, ParseResult parsed, Project project)
    {
        try
        {
            var check = RecordedCheck.Read(project.CheckFolder(spider));
            var trial = await check.Replay(
                project.Spiders.Load(spider),
                project.ReadSettings(_common.ReadSettings(parsed)),
                Terminal.Log
            );
            List<string> differences =
            [
                .. ItemDiff.Between(check.Items, trial.Items),
                .. check.Recording.NeverAskedFor.Select(page => $"- page no longer requested: {page.Url}"),
                .. trial.Report.Problems,
            ];
            Terminal.Print(
                differences.Count == 0
                    ? $"{spider.Name}: passed, with {Summary.Count(trial.Items.Count, "item")} from "
                        + $"{Summary.Count(check.Recording.Pages.Count, "page")}"
                    : string.Join("\n  ", differences.Prepend($"{spider.Name}: differs from its recording"))
            );
            return differences.Count == 0 ? ExitCode.Finished : ExitCode.NotToBeTrusted;
        }
        catch (UsageException error)
        {
            Terminal.WriteLine(error.Message);
            return ExitCode.CouldNotStart;
        }
    }

    private async Task<ExitCode> Record(SpiderFile spider, ParseResult parsed, Project project)
    {
        var settings = project.ReadSettings(_common.ReadSettings(parsed));
        var arguments = _common.ReadArguments(parsed);
        await using var demo = parsed.GetValue(_common.Demo)
            ? await Demo.Start(0, spider.Name, arguments, Terminal.Log)
            : null;
        Terminal.SetLevel(LogLevel.Warning);
        using var interruption = new Interruption();
        var wire = new ExchangeRecorder();
        var plan = Project.AddHostServices(
            CrawlPlan.Temporary(
                settings.With("HttpCacheEnabled=false", "HttpCacheOffline=false", "ReplayWarc=", "RetryEnabled=false")
            ),
            Terminal.Secrets
        ) with
        {
            Arguments = demo?.Arguments ?? arguments,
            Sample = SampleCrawl.FirstOfEachKind(_common.ReadPages(parsed)),
            Interceptor = wire,
        };
        var live = await SampleCrawl.Run(plan, project.Spiders.Load(spider), Terminal.Log, interruption.Token);
        if (live.Report.ExitCode != ExitCode.Finished || live.Items.Count == 0)
        {
            Terminal.WriteLine(
                $"{Summary.OfSample(live.Report)}\nNothing was recorded, "
                    + "because a check needs a run that works and gives items."
            );
            return live.Report.ExitCode == ExitCode.Interrupted ? ExitCode.Interrupted : ExitCode.NotToBeTrusted;
        }

        // The expected items come from a replay, so that they are those of the pages as cleaned.
        var recording = Recording.Of([.. wire.Responses], Terminal.Secrets);
        var check = new RecordedCheck(
            recording,
            plan.Arguments.ToDictionary(pair => pair.Key, pair => Terminal.Secrets.Hide(pair.Value)),
            parsed.GetValue(_ignore) ?? []
        );
        Terminal.SetLevel(LogLevel.Error);
        var replay = await check.Replay(project.Spiders.Load(spider), settings, Terminal.Log);
        if (replay.Items.Count != live.Items.Count)
            Terminal.WriteLine(
                $"The replay gave {replay.Items.Count} of the {live.Items.Count} items. "
                    + "Do the spider's requests depend on the time or on chance?"
            );
        var folder = project.CheckFolder(spider);
        (
            check with
            {
                Items = replay.Items,
                Recording = new Recording([.. recording.Pages.Except(recording.NeverAskedFor)]),
            }
        ).Write(folder);
        Terminal.Print(
            $"Recorded {Summary.Count(replay.Items.Count, "item")} from "
                + $"{Summary.Count(recording.Pages.Except(recording.NeverAskedFor).Count(), "page")} in "
                + $"{ShownPath.Of(folder)}"
        );
        return ExitCode.Finished;
    }
}
