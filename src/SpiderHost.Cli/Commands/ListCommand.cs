using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Loading;

namespace SpiderHost.Cli.Commands;

internal sealed class ListCommand(Terminal terminal)
    : ProjectCommand(
        "list",
        "Lists the spiders and their arguments. One that does not compile is shown with its error.",
        "list",
        terminal
    )
{
    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var (spiders, problems) = project.Spiders.List();
        problems.ForEach(Terminal.WriteLine);
        var (own, readyMade) = (spiders.FindAll(spider => !spider.IsReadyMade), spiders.FindAll(spider => spider.IsReadyMade));
        if (own.Count == 0)
            Terminal.WriteLine($"There are no spiders in {project.SpidersPath} yet. 'spiderhost init' writes some examples.");
        else
            Terminal.Print(Columns.Of(own.ConvertAll(spider => new[] { spider.Name, ArgumentsOf(spider, project) })));
        foreach (var group in new Groups(project).Names)
            Terminal.Print($"{group}  (group)");
        foreach (var spider in readyMade)
            Terminal.Print($"{spider.Name}  (ready-made)  {ArgumentsOf(spider, project)}");
        return ExitCode.Finished;
    }

    private static string Show(SpiderArgument argument) =>
        argument.IsRequired ? $"-a {argument.Name}=..." : $"[-a {argument.Name}={argument.Default}]";

    private string ArgumentsOf(SpiderFile spider, Project project)
    {
        try
        {
            return string.Join(' ', project.Spiders.Load(spider).Arguments.Select(Show));
        }
        catch (UsageException error)
        {
            Terminal.WriteLine(error.Message);
            return "(has errors)";
        }
    }
}
