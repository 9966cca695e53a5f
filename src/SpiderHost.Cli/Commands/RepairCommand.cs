using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Repairing;
using SpiderHost.Cli.Reporting;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class RepairCommand : ProjectCommand
{
    private readonly CommonOptions _common = new();
    private readonly Option<bool> _apply = new("--apply")
    {
        Description = "Changes the queries in the spider's file, and keeps a copy of the old file.",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Prints the findings as JSON." };

    public RepairCommand(Terminal terminal)
        : base(
            "repair",
            "Finds the queries that a redesign broke, and proposes new ones.",
            "repair books --apply",
            terminal
        ) => AddAll(_common.Spider, _apply, _json, _common.Arguments, _common.Settings, _common.Render, _common.Demo);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        // What a script prints must not land in the report.
        var output = Console.Out;
        Console.SetOut(Console.Error);
        var repair = new SpiderRepair(project, Terminal, _common.ReadArguments(parsed), _common.ReadSettings(parsed))
        {
            UsesDemo = parsed.GetValue(_common.Demo),
            GivenArguments = string.Concat(parsed.Tokens.Skip(1).Select(token => $" {Quoted(token.Value)}")),
        };
        var report = await repair.Run(parsed.GetValue(_common.Spider)!, shouldApply: _ => parsed.GetValue(_apply));
        Console.SetOut(output);
        Terminal.Print(parsed.GetValue(_json) ? report.ToJson().ToString() : report.ToText());
        return report.IsSpiderSound ? ExitCode.Finished : ExitCode.NotToBeTrusted;
    }

    private static string Quoted(string word) =>
        word.All(each => char.IsLetterOrDigit(each) || "-_=/.:,@".Contains(each))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";
}
