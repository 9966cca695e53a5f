using System.CommandLine;
using SpiderHost.Cli.Completion;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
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
        var code = parsed.GetValue(_spider) is { } name ? project.Spiders.Load(project.Spiders.Find(name)) : null;
        var options = new PageOptions(UrlOf(parsed), _common.ReadArguments(parsed), _common.ReadSettings(parsed))
        {
            Spider = code,
            UsesDemo = parsed.GetValue(_common.Demo),
        };
        await using var session = await PageSession.Open(project, Terminal, options);
        return await Run(parsed, session.Url, session.Download);
    }

    protected abstract string? UrlOf(ParseResult parsed);

    protected abstract Task<ExitCode> Run(ParseResult parsed, string? url, Func<Request, Task<Response>> download);
}
