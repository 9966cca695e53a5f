using System.CommandLine;
using SpiderHost.Cli.Completion;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class RunCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Argument<string[]> _names = new Argument<string[]>("NAME")
    {
        Description = "The spider: its file's name without the extension, or a group. Several run in turn.",
        Arity = ArgumentArity.ZeroOrMore,
    }.SuggestingSpiders();
    private readonly Option<bool> _all = new("--all") { Description = "Runs every spider in the spiders folder." };
    private readonly Option<string> _job = new("--job")
    {
        Description =
            "Keeps the job in this folder, or at redis://HOST:6379/NAME for many workers. "
            + "The same command again resumes it.",
        HelpName = "DIR",
    };

    public RunCommand(Terminal terminal)
        : base(
            "run",
            "Runs a spider. With no -o or -O, its items go to standard output as JSON Lines.",
            "run books -O books.csv",
            terminal
        )
    {
        Aliases.Add("crawl");
        AddAll(
            _names,
            _all,
            _common.Arguments,
            _common.Settings,
            _common.Append,
            _common.Replace,
            _job,
            _common.Stats,
            _common.Demo,
            _common.Render,
            _common.NoReload,
            _common.LogFile,
            _common.LogLevel,
            _common.LogJson
        );
    }

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var arguments = _common.ReadArguments(parsed);
        var given = new RunOptions("", project.SpidersPath, "")
        {
            Arguments = arguments,
            Settings = _common.ReadSettings(parsed),
            Outputs = _common.ReadOutputs(parsed, arguments),
            StatsFile = parsed.GetValue(_common.Stats),
            Reloads = !parsed.GetValue(_common.NoReload),
        };
        var groups = new Groups(project);
        var runs = NamesOf(parsed, project).SelectMany(name => groups.Expand(name, given)).ToList();
        if (parsed.GetValue(_job) is { Length: > 0 } folder)
            runs = RunOptions.Within(folder, runs);
        else
            runs = runs.ConvertAll(run => run with { JobFolder = JobList.NewFolder(run.Spider) });
        if (parsed.GetValue(_common.Demo))
            runs = runs.ConvertAll(run => run with { DemoPort = DemoPortOf(run.JobFolder) });
        using var interruption = new Interruption();
        return await new RunSequence(project, Terminal).Run(runs, interruption.Token);
    }

    private static int DemoPortOf(string jobFolder)
    {
        try
        {
            using var job = SqliteJobView.Exists(jobFolder) ? SqliteJobView.Open(jobFolder) : null;
            return job is null ? 0 : RunOptions.Of(job).DemoPort ?? 0;
        }
        catch (UsageException)
        {
            // If something is wrong with the job, opening it to run will say so.
            return 0;
        }
    }

    private IEnumerable<string> NamesOf(ParseResult parsed, Project project)
    {
        var names = parsed.GetValue(_names) ?? [];
        if (names.FirstOrDefault(name => name.StartsWith('-') || name.Contains('=')) is { } stray)
            throw UsageErrors.Stray(stray, this);
        if (parsed.GetValue(_all) == (names.Length > 0))
            throw new UsageException("Name the spiders to run, or give --all. 'spiderhost list' shows them.");
        if (names.Length > 0)
            return names.Distinct();

        var all = project.Spiders.List().Spiders.Where(spider => !spider.IsReadyMade).ToList();
        if (all.Count == 0)
            throw new UsageException(
                $"There are no spiders in {project.SpidersPath}. 'spiderhost init' writes some examples."
            );
        return all.Select(spider => spider.Name);
    }
}
