using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class DiffCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Argument<string?> _job = JobsCommand.JobArgument(
        "The latest by default. Of two, this is the older."
    );
    private readonly Argument<string?> _newer = new("newer")
    {
        Description = "A job to compare with the first.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public DiffCommand(Terminal terminal)
        : base(
            "diff",
            "Shows which records a job found new, changed or removed, or how two jobs differ.",
            "diff shop -O changes.csv",
            terminal
        ) => AddAll(_job, _newer, _common.Append, _common.Replace, _common.Settings);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        using var first = project.OpenJob(parsed.GetValue(_job), Terminal.Secrets);
        using var second = parsed.GetValue(_newer) is { } name ? project.OpenJob(name, Terminal.Secrets) : null;
        var job = second ?? first;
        var settings = project.ReadSettings([.. RunOptions.Of(job).Settings, .. _common.ReadSettings(parsed)]).Create();
        var keys = new RecordKeys(
            second is not null && settings.ItemKey.Count > 0 ? settings.ItemKey : job.Record.ItemKey,
            settings.IgnoreChangesIn.Count > 0 ? settings.IgnoreChangesIn : job.Record.IgnoreChangesIn
        );

        var scratch = Directory.CreateTempSubdirectory("spiderhost-");
        try
        {
            var changes = second is null ? JobComparison.Recorded(job) : Compare(first, second, keys, scratch.FullName);
            var targets = _common.ReadOutputs(parsed);
            var exporter = new Exporter(job, settings, project, Terminal);
            foreach (var target in targets.Select(given => given.For(job.Record.Spider, job.Record.Created)))
                exporter.Write(target with { Options = $"{target.Options}&changes=true".TrimStart('&') }, changes);

            foreach (
                var line in targets.Count > 0
                    ? []
                    : changes.All.SelectMany(change => ChangeLines.Of(change, keys.Fields))
            )
                Console.WriteLine(Terminal.Secrets.Hide(line));

            Terminal.WriteLine(string.Join('\n', Summary.Describe(changes.Summary)));
            return exporter.HasRefusedItems ? ExitCode.NotToBeTrusted : ExitCode.Finished;
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private ChangeLog Compare(JobView old, JobView job, RecordKeys keys, string folder)
    {
        if (keys.Fields.Count == 0)
            throw new UsageException("To compare jobs, name the field that identifies a record, as in -s ItemKey=sku.");

        // What the job recorded knows the records that either of them skipped or failed on.
        var history = job.Record.HistoryFolder is { } path ? new HistoryFolder(path) : null;
        var isAsRun =
            keys.Fields.SequenceEqual(job.Record.ItemKey)
            && keys.IgnoredFields.SequenceEqual(job.Record.IgnoreChangesIn);
        if (isAsRun && history?.ChangesOf(job.Record.Id) is { } recorded && recorded.Summary.SinceJob == old.Location)
            return recorded;

        if (JobComparison.IsIncremental(old) || old.Record is not { IsFinished: true, Problems: [] })
            Terminal.Log.Warning("The first job may lack some records, which then show as new");

        return JobComparison.Between(old, job, keys, folder);
    }
}
