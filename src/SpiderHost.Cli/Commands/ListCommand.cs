using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class ListCommand(Terminal terminal)
    : ProjectCommand("list", "Lists the spiders and their arguments. One that does not compile is shown with its error.", "list", terminal)
{
    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var spiders = project.Spiders.List();
        if (spiders.Count == 0)
            Terminal.WriteLine("There are no spiders yet. 'spiderhost init' writes some examples.");
        foreach (var spider in spiders)
        {
            string details;
            try
            {
                details = string.Join(' ', project.Spiders.Load(spider).Arguments.Select(Show));
            }
            catch (UsageException error)
            {
                details = "(has errors)";
                Terminal.WriteLine(error.Message);
            }
            Console.WriteLine($"{spider.Name.PadRight(spiders.Max(each => each.Name.Length))}  {details}".TrimEnd());
        }
        return ExitCode.Finished;
    }

    private static string Show(SpiderArgument argument) =>
        argument.IsRequired ? $"-a {argument.Name}=..." : $"[-a {argument.Name}={argument.Default}]";
}
