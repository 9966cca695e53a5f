using System.CommandLine;
using SpiderHost.Text;

namespace SpiderHost.Cli.Commands;

/// <summary>Turns a parse error into one short message, in place of a page of help.</summary>
internal static class UsageErrors
{
    public static UsageException Describe(ParseResult parsed) =>
        parsed.UnmatchedTokens is [var stray, ..]
            ? Stray(stray, parsed.CommandResult.Command)
            : WithHelp(string.Join('\n', parsed.Errors.Select(error => error.Message)), parsed.CommandResult.Command);

    public static UsageException Stray(string word, Command command)
    {
        var known = command.Subcommands.Select(each => each.Name).Concat(command.Options.Select(each => each.Name));
        var advice =
            word.Contains('=') && word[0] != '-'
                ? " Put -a before an argument, or -s before a setting."
                : Spelling.Suggest(word, known);
        return WithHelp($"'{word}' is not understood here.{advice}", command);
    }

    private static UsageException WithHelp(string problem, Command command) =>
        new($"{problem}\nSee: spiderhost {(command.Subcommands.Count > 0 ? "" : $"{command.Name} ")}--help");
}
