using System.Runtime.InteropServices;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Cli.Commands;

/// <summary>A crawl as seen from a terminal: its progress, Ctrl-C, and the closing summary.</summary>
internal sealed class CrawlSession(Terminal terminal)
{
    public async Task<CrawlReport> Run(CrawlPlan plan)
    {
        // What a script prints must not land among the items.
        if (plan.Outputs.Any(output => output.IsStandardOutput))
            Console.SetOut(Console.Error);

        using var interrupt = new CancellationTokenSource();
        using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => Interrupt(signal, interrupt));
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => Interrupt(signal, interrupt));
        using var crawl = Crawl.Open(plan, terminal.Log);
        terminal.SetLevel(crawl.Settings.LogLevel);

        var itemsOnScreen = !Console.IsOutputRedirected && plan.Outputs.Any(output => output.IsStandardOutput);
        var report = await new ProgressLine(terminal, crawl).ShowDuring(crawl.Run(interrupt.Token), isLive: !itemsOnScreen);
        terminal.WriteLine(Summary.Of(report, plan.Outputs));
        return report;
    }

    private void Interrupt(PosixSignalContext signal, CancellationTokenSource interrupt)
    {
        if (interrupt.IsCancellationRequested)
            Environment.Exit((int)ExitCode.Interrupted);
        signal.Cancel = true;
        interrupt.Cancel();
        terminal.Log.Warning("Stopping after the pages in hand. Press Ctrl-C again to stop at once; nothing is lost either way.");
    }
}
