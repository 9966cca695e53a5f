using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Cli.Running;

/// <summary>
/// A run as seen from a terminal: loading and reloading its spider, its progress, and the closing summary.
/// </summary>
internal sealed class CrawlSession(Project project, Terminal terminal, RunOptions options)
{
    public async Task<CrawlReport> Run(CancellationToken interrupt)
    {
        // What a script prints must not land among the items.
        if (options.Outputs.Count == 0 || options.Outputs.Any(output => output.IsStandardOutput))
            Console.SetOut(Console.Error);
        if (
            options.StatsFile is { Length: > 0 } stats
            && options.Outputs.Any(output => output.Path == Path.GetFullPath(stats))
        )
            throw new UsageException(
                $"{stats} is given both as an output and for --stats. Give the statistics a file of their own."
            );
        var statsFile = StatsFile.Prepare(
            options.StatsFile is null
                ? null
                : OutputTarget.Fill(options.StatsFile, options.Spider, DateTimeOffset.UtcNow)
        );
        foreach (var (name, value) in options.Arguments.Where(argument => Secrets.IsSecretName(argument.Key)))
            terminal.Secrets.Protect(name, value);
        var file = project.Spiders.Find(options.Spider);
        await using var demo = options.DemoPort is { } port
            ? await Demo.Start(port, file.Name, options.Arguments, terminal.Log)
            : null;

        var plan = Project.AddHostServices(new CrawlPlan(options.JobFolder), terminal.Secrets) with
        {
            Arguments = demo?.Arguments ?? options.Arguments,
            Settings = project.ReadSettings(options.Settings),
            Outputs = options.Outputs.Count > 0 ? options.Outputs : null,
            Command = (options with { DemoPort = demo?.Port }).ToItem(),
            DefaultOutputs = options.IsServed ? [] : [OutputTarget.Default],
            OutlastsProcess = options.IsServed,
            ServerProject = options.ServerProject,
            FileAccessPolicy = options.FileAccessPolicy,
            RetriesFailures = options.RetriesFailures,
            RereadsIncomplete = options.RereadsIncomplete,
            DetailsFolder = Project.DetailsFolder(file.Name),
            HistoryFile = Project.HistoryFile(file.Name, demo?.Arguments ?? options.Arguments, demo?.Port),
        };
        terminal.Apply(plan.Settings.Create());

        using var watcher = project.Watch(file);
        using var crawl = Crawl.Open(plan, WarnOfStrayArguments(watcher.Load()), terminal.Log);
        terminal.Apply(crawl.Settings);
        JobList.Remember(options.JobFolder);

        using var notice = interrupt.Register(() =>
            terminal.Log.Warning(
                "Stopping after the pages in flight.{Advice}",
                options.IsServed ? "" : " Press Ctrl-C again to stop at once; nothing is lost either way."
            )
        );
        var itemsOnScreen = !Console.IsOutputRedirected && crawl.Outputs.Any(output => output.IsStandardOutput);
        using var reloader = options.Reloads
            ? new Reloader(watcher, crawl, () => project.ReadSettings(options.Settings), terminal)
            : null;
        using var strays = StrayExceptions.SendTo(crawl.ReportScriptError);
        using var exitGuard = new ExitGuard(terminal, options.IsServed, interrupt);
        var report = await new ProgressLine(terminal, crawl).ShowDuring(crawl.Run(interrupt), isLive: !itemsOnScreen);
        reloader?.Dispose();

        terminal.WriteLine(
            Summary.Of(report, crawl.Outputs, options.IsServed),
            new Item { ["exitCode"] = (int)report.ExitCode, ["stats"] = report.Stats.Snapshot() }
        );
        JobList.DeleteOld(file.Name, crawl.Settings.KeepJobs, terminal.Log);
        statsFile?.Write(terminal.Secrets.Hide(report.Stats.Snapshot().ToString()));
        return report;
    }

    private SpiderCode WarnOfStrayArguments(SpiderCode code)
    {
        var known = code.Arguments.Select(argument => argument.Name).ToList();
        foreach (var name in options.Arguments.Keys.Except(known))
        {
            if (Spelling.Nearest(name, known.Except(options.Arguments.Keys)) is { } near)
                terminal.Log.Warning("The spider reads no argument '{Name}'. Did you mean '{Near}'?", name, near);
        }
        return code;
    }
}
