using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Checks;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class DevCommand : ProjectCommand
{
    private const int ChangesShown = 20;

    private readonly CommonOptions _common = new();
    private readonly Option<bool> _once = new("--once")
    {
        Description = "Runs once and exits, without waiting for a save.",
    };

    public DevCommand(Terminal terminal)
        : base(
            "dev",
            "Crawls a few pages through the cache and shows the items. Each save runs it again and shows what changed.",
            "dev shop --demo",
            terminal
        ) =>
        AddAll(_common.Spider, _common.Arguments, _common.Settings, _common.Pages, _common.Demo, _common.Render, _once);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var file = project.Spiders.Find(parsed.GetRequiredValue(_common.Spider));
        var (arguments, pages) = (_common.ReadArguments(parsed), _common.ReadPages(parsed));
        await using var demo = parsed.GetValue(_common.Demo)
            ? await Demo.Start(0, file.Name, arguments, Terminal.Log)
            : null;
        Terminal.SetLevel(LogLevel.Warning);
        using var interruption = new Interruption();
        using var watcher = project.Watch(file);

        // The cache leaves out failures and logins, which must not be repeated either.
        var wire = new ExchangeRecorder();
        List<Item>? earlier = null;
        while (true)
        {
            var exitCode = ExitCode.CouldNotStart;
            try
            {
                var code = watcher.Load();
                var settings = project
                    .ReadSettings(_common.ReadSettings(parsed))
                    .With("HttpCacheEnabled=true", "RetryEnabled=false");
                var plan = Project.AddHostServices(CrawlPlan.Temporary(settings), Terminal.Secrets) with
                {
                    Arguments = demo?.Arguments ?? arguments,
                    Sample = SampleCrawl.FirstOfEachKind(pages),
                    Interceptor = wire,
                };
                var trial = await SampleCrawl.Run(plan, code, Terminal.Log, interruption.Token);
                Show(trial, earlier);
                (earlier, exitCode) = (trial.Items, trial.Report.ExitCode);
            }
            catch (UsageException error) when (earlier is not null || error is not MissingArgumentException)
            {
                Terminal.WriteLine(error.Message);
            }
            if (parsed.GetValue(_once))
                return exitCode;

            Terminal.Print(
                $"Waiting for a save of {(file.IsReadyMade ? ProjectFile.Name : Text.ShownPath.Of(file.Path))}. "
                    + "Ctrl-C ends.\n"
            );
            await watcher.WaitForChange(interruption.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (interruption.Token.IsCancellationRequested)
                return ExitCode.Finished;
        }
    }

    private void Show(SampleCrawl trial, List<Item>? earlier)
    {
        Terminal.Print(ItemTable.Of(trial.Items, trial.Report.FillRates));
        Terminal.Print(Summary.OfSample(trial.Report));
        if (earlier is null)
            return;
        var changes = ItemDiff.Between(earlier, trial.Items);
        Terminal.Print(
            changes.Count == 0
                ? "No item changed."
                : string.Join('\n', changes.Take(ChangesShown).Prepend("Changed since the last run:"))
        );
        if (changes.Count > ChangesShown)
            Terminal.Print($"...and {changes.Count - ChangesShown} more");
    }
}
