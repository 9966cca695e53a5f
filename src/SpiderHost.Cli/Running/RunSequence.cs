using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>Runs spiders one after another. One that cannot start does not keep the rest from running.</summary>
internal sealed class RunSequence(Project project, Terminal terminal)
{
    public async Task<ExitCode> Run(IReadOnlyList<RunOptions> runs, CancellationToken interrupt)
    {
        var worst = ExitCode.Finished;
        var written = new HashSet<string>();
        foreach (var run in runs)
        {
            if (interrupt.IsCancellationRequested)
                return ExitCode.Interrupted;
            if (run.SkipsAfterFailure && worst != ExitCode.Finished)
            {
                terminal.WriteLine($"{run.Spider} was not run, because an earlier step went wrong.");
                continue;
            }

            // When several spiders share a -O target, only the first to write replaces it. In a database each spider
            // has its own table, unless one is named.
            string KeyOf(OutputTarget output) =>
                output.For(run.Spider, default) is var target && (target.IsUrl || target.Format == "sqlite")
                    ? $"{target.Path} {target.Option("table").FirstOrDefault(run.Spider)}"
                    : target.Path;
            var outputs = run
                .Outputs.Select(output =>
                    output with
                    {
                        Replaces = output.Replaces && !written.Contains(KeyOf(output)),
                    }
                )
                .ToList();
            try
            {
                var report = await new CrawlSession(project, terminal, run with { Outputs = outputs }).Run(interrupt);
                if (report.ExitCode == ExitCode.Finished || report.Stats[StatKeys.Items] > 0)
                    written.UnionWith(outputs.Select(KeyOf));
                worst = worst.OrWorse(report.ExitCode);
            }
            catch (UsageException error) when (runs.Count > 1)
            {
                terminal.WriteError(error.Message);
                worst = worst.OrWorse(ExitCode.CouldNotStart);
            }
        }
        return worst;
    }
}
