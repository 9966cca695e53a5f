using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Jobs;
using SpiderHost.Engine.Outputs;

namespace SpiderHost.Cli.Commands;

internal sealed class RunCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Option<string> _job = new("--job") { Description = "Keeps the job in this folder; the same command again resumes it.", HelpName = "DIR" };

    public RunCommand(Terminal terminal)
        : base("run", "Runs a spider. With no -o or -O, its items go to standard output as JSON Lines.", "run books -O books.csv", terminal)
    {
        Aliases.Add("crawl");
        AddAll(_common.Spider, _common.Arguments, _common.Settings, _common.Append, _common.Replace, _job, _common.Stats, _common.Demo, _common.NoReload);
    }

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var spider = project.Spiders.Find(parsed.GetRequiredValue(_common.Spider)).Name;
        var job = parsed.GetValue(_job) is { Length: > 0 } given ? given : JobList.NewFolder(spider);
        var order = new RunOrder(spider, project.SpidersPath, job)
        {
            Arguments = _common.ReadArguments(parsed),
            Settings = _common.ReadSettings(parsed),
            Outputs = _common.ReadOutputs(parsed) is [_, ..] outputs ? outputs : [OutputTarget.Default],
            StatsFile = parsed.GetValue(_common.Stats),
            DemoPort = parsed.GetValue(_common.Demo) ? DemoPortOf(job) : null,
            Reloads = !parsed.GetValue(_common.NoReload),
        };
        using var interruption = new Interruption();
        return await new CrawlSession(project, Terminal, order).Run(interruption.Token);
    }

    private static int DemoPortOf(string jobFolder)
    {
        using var job = JobView.Exists(jobFolder) ? JobView.Open(jobFolder) : null;
        return job is null ? 0 : RunOrder.Of(job).DemoPort ?? 0;
    }
}
