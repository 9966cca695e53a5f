using System.CommandLine;
using SpiderHost.Text;

namespace SpiderHost.Cli.Commands;

/// <summary>Words a command line that did not parse as one short message, in place of a page of help.</summary>
internal static class UsageErrors
{
    public static UsageException Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var known = command.Subcommands.Select(each => each.Name).Concat(command.Options.Select(each => each.Name));
        var problem = parsed.UnmatchedTokens is [var stray, ..]
            ? $"'{stray}' is not understood here.{(stray.Contains('=') && stray[0] != '-' ? " Put -a before an argument, or -s before a setting." : Spelling.Suggest(stray, known))}"
            : string.Join('\n', parsed.Errors.Select(error => error.Message));
        return new UsageException($"{problem}\nSee: spiderhost {(command.Subcommands.Count > 0 ? "" : $"{command.Name} ")}--help");
    }
}
