using Spectre.Console;
using Spectre.Console.Rendering;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Cli.Reporting;

/// <summary>A crawl's progress: a live line on a terminal, and otherwise a line in the log each minute.</summary>
internal sealed class ProgressLine(Terminal terminal, Crawl crawl)
{
    private readonly long _started = TimeProvider.System.GetTimestamp();
    private readonly long _earlierPages = crawl.Progress.Pages;

    public async Task<T> ShowDuring<T>(Task<T> work, bool isLive)
    {
        if (
            isLive
            && !terminal.WritesJson
            && !Console.IsErrorRedirected
            && Environment.GetEnvironmentVariable("TERM") != "dumb"
        )
            await ShowLive(work);
        else
            await Repeat(work, TimeSpan.FromMinutes(1), () => terminal.Log.Information("{Progress}", Describe()));
        return await work;
    }

    private static async Task Repeat(Task work, TimeSpan interval, Action show)
    {
        while (await Task.WhenAny(work, Task.Delay(interval)) != work)
            show();
    }

    private async Task ShowLive(Task work)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );
        var plain = terminal.Write;
        terminal.Write = line => console.Write(new UnwrappedLine(line));
        try
        {
            await console
                .Status()
                .StartAsync(Describe(), status =>
                    Repeat(work, TimeSpan.FromMilliseconds(100), () => status.Status = Describe())
                );
        }
        finally
        {
            terminal.Write = plain;
        }
    }

    private string Describe()
    {
        var now = crawl.Progress;
        var elapsed = TimeProvider.System.GetElapsedTime(_started);
        var rate = (now.Pages - _earlierPages) / Math.Max(0.001, elapsed.TotalSeconds);
        return $"{now.Items:N0} items, {now.Pages:N0} pages ({rate:N1}/s), "
            + $"{now.Queued:N0} queued, {now.Failures:N0} failed";
    }

    // Spectre's own text would be broken at the screen's edge, and a URL with it.
    private sealed class UnwrappedLine(string text) : Renderable
    {
        protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) =>
            [new Segment(text), Segment.LineBreak];
    }
}
