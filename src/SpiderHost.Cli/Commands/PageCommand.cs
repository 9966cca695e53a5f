using System.CommandLine;
using System.Runtime.InteropServices;
using SpiderHost.Cli.Completion;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

/// <summary>A command that downloads single pages, in the way that a spider would.</summary>
internal abstract class PageCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Option<string> _spider = new Option<string>("--spider")
    {
        Description = "Uses this spider's settings, middleware and login.",
        HelpName = "NAME",
    }.SuggestingSpiders();

    protected PageCommand(string name, string summary, string example, Terminal terminal)
        : base(name, summary, example, terminal) =>
        AddAll(_spider, _common.Arguments, _common.Settings, _common.Render, _common.Demo);

    protected sealed override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var code = parsed.GetValue(_spider) is { } name
            ? project.Spiders.Load(project.Spiders.Find(name))
            : new SpiderCode("fetch", crawl => new NoSpider().Attach(crawl));
        var arguments = _common.ReadArguments(parsed);
        var url = UrlOf(parsed);
        if (url is not null)
            arguments.TryAdd("url", url);
        await using var demo = parsed.GetValue(_common.Demo)
            ? await Demo.Start(0, code.Name, arguments, Terminal.Log)
            : null;
        if (demo is not null)
            (arguments, url) = (demo.Arguments, demo.Find(url));
        var settings = project.ReadSettings(_common.ReadSettings(parsed)).With("HttpErrorAllowAll=true");
        using var crawl = Crawl.Open(
            Project.AddHostServices(CrawlPlan.Temporary(settings), Terminal.Secrets) with
            {
                Arguments = arguments,
            },
            code,
            Terminal.Log
        );
        Terminal.SetLevel(crawl.Settings.LogLevel);

        // A prompt is often left with Ctrl-C, which would leave the job behind.
        using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => crawl.Store.Discard());
        try
        {
            return await Run(parsed, url, crawl.Fetch);
        }
        finally
        {
            crawl.Store.Discard();
        }
    }

    protected abstract string? UrlOf(ParseResult parsed);

    protected abstract Task<ExitCode> Run(ParseResult parsed, string? url, Func<Request, Task<Response>> download);

    private sealed class NoSpider : Spider;
}
