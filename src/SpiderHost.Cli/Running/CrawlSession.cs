using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Cli.Running;

/// <summary>
/// A run as seen from a terminal: loading and reloading its spider, its progress, and the closing summary.
/// </summary>
internal sealed class CrawlSession(Project project, Terminal terminal, RunOptions order)
{
    public async Task<CrawlReport> Run(CancellationToken interrupt)
    {
        // What a script prints must not land among the items.
        if (order.Outputs.Count == 0 || order.Outputs.Any(output => output.IsStandardOutput))
            Console.SetOut(Console.Error);
        if (
            order.StatsFile is { Length: > 0 } stats
            && order.Outputs.Any(output => output.Path == Path.GetFullPath(stats))
        )
            throw new UsageException(
                $"{stats} is given both as an output and for --stats. Give the statistics a file of their own."
            );
        var statsFile = StatsFile.Prepare(
            order.StatsFile is null ? null : OutputTarget.Fill(order.StatsFile, order.Spider, DateTimeOffset.UtcNow)
        );
        var file = project.Spiders.Find(order.Spider);
        await using var demo = order.DemoPort is { } port
            ? await Demo.Start(port, file.Name, order.Arguments, terminal.Log)
            : null;
        var plan = Project.Equip(new CrawlPlan(order.JobFolder), terminal.Secrets) with
        {
            Arguments = demo?.Arguments ?? order.Arguments,
            Settings = project.ReadSettings(order.Settings),
            Outputs = order.Outputs.Count > 0 ? order.Outputs : null,
            Command = (order with { DemoPort = demo?.Port }).ToItem(),
            DefaultOutputs = order.IsServed ? [] : [OutputTarget.Default],
            OutlastsProcess = order.IsServed,
            FileAccessPolicy = order.FileAccessPolicy,
            RetriesFailures = order.RetriesFailures,
            DetailsFolder = Project.DetailsFolder(file.Name),
            HistoryFile = Project.HistoryFile(file.Name, demo?.Arguments ?? order.Arguments, demo?.Port),
        };
        terminal.Apply(plan.Settings.Create());

        using var watcher = project.Watch(file);
        using var crawl = Crawl.Open(plan, WarnOfStrayArguments(watcher.Load()), terminal.Log);
        terminal.Apply(crawl.Settings);
        JobList.Remember(order.JobFolder);

        using var notice = interrupt.Register(() =>
            terminal.Log.Warning(
                "Stopping after the pages in hand. Press Ctrl-C again to stop at once; nothing is lost either way."
            )
        );
        var itemsOnScreen = !Console.IsOutputRedirected && crawl.Outputs.Any(output => output.IsStandardOutput);
        using var reloader = order.Reloads
            ? new Reloader(watcher, crawl, () => project.ReadSettings(order.Settings), terminal)
            : null;
        using var strays = StrayExceptions.SendTo(crawl.ReportScriptError);
        var report = await new ProgressLine(terminal, crawl).ShowDuring(crawl.Run(interrupt), isLive: !itemsOnScreen);
        reloader?.Dispose();

        terminal.WriteLine(
            Summary.Of(report, crawl.Outputs),
            new Item { ["exitCode"] = (int)report.ExitCode, ["stats"] = report.Stats.Snapshot() }
        );
        JobList.ClearOld(file.Name, crawl.Settings.KeepJobs);
        statsFile?.Write(terminal.Secrets.Hide(report.Stats.Snapshot().ToString()));
        return report;
    }

    private SpiderCode WarnOfStrayArguments(SpiderCode code)
    {
        var known = code.Arguments.Select(argument => argument.Name).ToList();
        foreach (var name in order.Arguments.Keys.Except(known))
        {
            if (Spelling.Nearest(name, known.Except(order.Arguments.Keys)) is { } near)
                terminal.Log.Warning("The spider reads no argument '{Name}'. Did you mean '{Near}'?", name, near);
        }
        return code;
    }
}
