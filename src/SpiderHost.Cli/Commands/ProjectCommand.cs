using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

/// <summary>A command that works on the project in the current folder.</summary>
internal abstract class ProjectCommand : Command
{
    private readonly Option<string> _spiders = new("--spiders")
    {
        Description = "The spiders folder (default: ./spiders).",
        HelpName = "DIR",
    };

    protected ProjectCommand(string name, string summary, string example, Terminal terminal)
        : base(name, $"{summary}\nExample: spiderhost {example}")
    {
        Terminal = terminal;
        Add(_spiders);
        SetAction(async (parsed, _) => (int)await Run(parsed, new Project(parsed.GetValue(_spiders), terminal.Log)));
    }

    protected Terminal Terminal { get; }

    protected abstract Task<ExitCode> Run(ParseResult parsed, Project project);

    protected void AddAll(params IEnumerable<Symbol> symbols)
    {
        foreach (var symbol in symbols)
        {
            if (symbol is Option option)
                Add(option);
            else
                Add((Argument)symbol);
        }
    }
}
