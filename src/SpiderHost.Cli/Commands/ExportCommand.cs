using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class ExportCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Argument<string?> _job = JobsCommand.JobArgument("The latest by default.");

    public ExportCommand(Terminal terminal)
        : base(
            "export",
            "Writes the items that a job has so far, in any format.",
            "export books -O books.xlsx",
            terminal
        ) => AddAll(_job, _common.Append, _common.Replace, _common.Settings);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        using var job = project.OpenJob(parsed.GetValue(_job), Terminal.Secrets);
        var spider = job.Record.Spider;
        var settings = project.ReadSettings([.. RunOptions.Of(job).Settings, .. _common.ReadSettings(parsed)]).Create();

        var exporter = new Exporter(job, settings, project, Terminal);
        foreach (var given in _common.ReadOutputs(parsed).DefaultIfEmpty(OutputTarget.Default))
        {
            var target = given.For(spider, job.Record.Created);
            var count = exporter.Write(
                target,
                target.TakesChanges || target.KeepsHistory ? JobComparison.Recorded(job) : null
            );
            Terminal.WriteLine(
                $"Exported {Summary.Count(count, target.TakesChanges ? "change" : "item")} to "
                    + $"{target}{Caveat(job.Record)}"
            );
        }
        return exporter.HasRefusedItems ? ExitCode.NotToBeTrusted : ExitCode.Finished;
    }

    private static string Caveat(JobRecord job) =>
        job switch
        {
            { Problems: [_, ..] } => $"; the job is not {(job.IsFinished ? "" : "finished, and not ")}to be trusted",
            { IsFinished: false } => "; the job is not finished",
            _ => "",
        };
}
