using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>Runs spiders one after another. One that cannot start does not keep the rest from running.</summary>
internal sealed class RunSequence(Project project, Terminal terminal)
{
    public async Task<ExitCode> Run(IReadOnlyList<RunOptions> orders, CancellationToken interrupt)
    {
        var worst = ExitCode.Finished;
        var written = new HashSet<string>();
        foreach (var order in orders)
        {
            if (interrupt.IsCancellationRequested)
                return ExitCode.Interrupted;
            if (order.NeedsEarlierRuns && worst != ExitCode.Finished)
            {
                terminal.WriteLine($"{order.Spider} was not run, because an earlier step went wrong.");
                continue;
            }

            // -O replaces a file that the spiders share only once. In a database each has its own table, unless one is
            // named.
            string KeyOf(OutputTarget output) =>
                output.For(order.Spider, default) is var target && (target.IsUrl || target.Format == "sqlite")
                    ? $"{target.Path} {target.Option("table").FirstOrDefault(order.Spider)}"
                    : target.Path;
            var outputs = order
                .Outputs.Select(output =>
                    output with
                    {
                        Replaces = output.Replaces && !written.Contains(KeyOf(output)),
                    }
                )
                .ToList();
            try
            {
                var report = await new CrawlSession(project, terminal, order with { Outputs = outputs }).Run(interrupt);
                if (report.ExitCode == ExitCode.Finished || report.Stats[StatKeys.Items] > 0)
                    written.UnionWith(outputs.Select(KeyOf));
                worst = worst.OrWorse(report.ExitCode);
            }
            catch (UsageException error) when (orders.Count > 1)
            {
                terminal.WriteError(error.Message);
                worst = worst.OrWorse(ExitCode.CouldNotStart);
            }
        }
        return worst;
    }
}
