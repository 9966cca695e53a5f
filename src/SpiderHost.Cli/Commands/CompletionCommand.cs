using System.CommandLine;
using SpiderHost.Cli.Reporting;

namespace SpiderHost.Cli.Commands;

/// <summary>
/// Prints a script that asks this program what Tab should offer, through System.CommandLine's [suggest].
/// </summary>
internal sealed class CompletionCommand : Command
{
    public CompletionCommand(Terminal terminal)
        : base(
            "completion",
            "Prints the script that lets Tab complete commands, spiders, jobs and settings.\nExample: "
                + "source <(spiderhost completion bash)"
        )
    {
        var shell = new Argument<string>("SHELL").AcceptOnlyFromAmong("bash", "zsh", "fish", "powershell");
        Add(shell);
        SetAction(parsed =>
        {
            using var script = new StreamReader(
                GetType().Assembly.GetManifestResourceStream($"completion/{parsed.GetValue(shell)}")!
            );
            terminal.Print(script.ReadToEnd().TrimEnd());
        });
    }
}
