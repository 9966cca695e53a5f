using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>Runs spiders one after another. One that cannot start does not keep the rest from running.</summary>
internal sealed class RunSequence(Project project, Terminal terminal)
{
    // When several spiders share a -O target, only the first to write replaces it.
    private readonly HashSet<string> _written = [];
    private readonly HashSet<string> _withheldTables = [];

    public async Task<ExitCode> Run(IReadOnlyList<RunOptions> runs, CancellationToken interrupt)
    {
        var guards = SharedFiles(runs).Select(target => new SharedFileGuard(target)).ToList();
        var worst = ExitCode.Finished;
        var areAllRunsTrusted = true;
        foreach (var run in runs)
        {
            if (interrupt.IsCancellationRequested)
            {
                (worst, areAllRunsTrusted) = (ExitCode.Interrupted, false);
                break;
            }

            // A table that kept its earlier rows for one spider must not lose them to the next.
            var sharesWithheldTable = run.Outputs.Any(output => _withheldTables.Contains(KeyOf(output, run)));
            if (sharesWithheldTable || (run.SkipsAfterFailure && worst != ExitCode.Finished))
            {
                terminal.WriteLine($"{run.Spider} was not run, because an earlier step went wrong.");
                continue;
            }

            try
            {
                var exitCode = await Run(run, interrupt);
                worst = worst.OrWorse(exitCode);
                areAllRunsTrusted &= exitCode == ExitCode.Finished;
            }
            catch (UsageException error) when (runs.Count > 1)
            {
                terminal.WriteError(error.Message);
                worst = worst.OrWorse(ExitCode.CouldNotStart);
            }
        }

        foreach (var guard in guards)
        {
            if (guard.End(areAllRunsTrusted))
                terminal.WriteLine(
                    $"{guard.Target} has its earlier content back, because not every spider's run is trusted. "
                        + "'spiderhost export SPIDER' writes the items of each."
                );
        }

        return worst;
    }

    private static bool IsTable(OutputTarget target) => target.IsUrl || target.Format == "sqlite";

    // In a database each spider has its own table, unless one is named.
    private static string KeyOf(OutputTarget output, RunOptions run)
    {
        var target = output.For(run.Spider, default);
        return IsTable(target) && !target.IsInBucket
            ? $"{target.Path} {target.Option("table").FirstOrDefault(run.Spider)}"
            : target.Path;
    }

    private List<OutputTarget> SharedFiles(IReadOnlyList<RunOptions> runs)
    {
        var replaced = runs.SelectMany(run => run.Outputs.Select(output => output.For(run.Spider, default)))
            .Where(target =>
                target is { Replaces: true, IsBuiltIn: true } && !IsTable(target) && FilePaths.HasContent(target.Path)
            );
        var shared = replaced
            .GroupBy(target => target.Path)
            .Where(group => group.Count() > 1)
            .Select(group => group.First())
            .ToList();
        return shared.Count > 0 && project.ReadSettings(runs[0].Settings).Create().KeepTrustedResults ? shared : [];
    }

    private async Task<ExitCode> Run(RunOptions run, CancellationToken interrupt)
    {
        var outputs = run
            .Outputs.Select(output =>
                output with
                {
                    Replaces = output.Replaces && !_written.Contains(KeyOf(output, run)),
                }
            )
            .ToList();
        var report = await new CrawlSession(project, terminal, run with { Outputs = outputs }).Run(interrupt);
        if (report.ExitCode == ExitCode.Finished || report.Stats[StatKeys.Items] > 0)
            _written.UnionWith(outputs.Select(output => KeyOf(output, run)));
        _withheldTables.UnionWith(
            report.WithheldFrom.Where(output => output.Replaces && IsTable(output)).Select(output => KeyOf(output, run))
        );
        return report.ExitCode;
    }
}
