using System.CommandLine;
using SpiderHost.Cli.Completion;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

/// <summary>The options that several commands have, each worded and read in one way.</summary>
internal sealed class CommonOptions
{
    public Argument<string> Spider { get; } =
        new Argument<string>("NAME")
        {
            Description = "The spider: its file's name without the extension.",
        }.SuggestingSpiders();

    public Option<string[]> Arguments { get; } =
        new("--arg", "-a") { Description = "An argument for the spider. May be repeated.", HelpName = "NAME=VALUE" };

    public Option<string[]> Settings { get; } =
        new Option<string[]>("--set", "-s")
        {
            Description = "A setting, such as DOWNLOAD_DELAY=0.5. May be repeated.",
            HelpName = "NAME=VALUE",
        }.SuggestingSettings();

    public Option<string[]> Append { get; } =
        new("--output", "-o")
        {
            Description = "Adds the items to a file, whose extension picks the format.",
            HelpName = "TARGET",
        };

    public Option<string[]> Replace { get; } =
        new("--overwrite-output", "-O") { Description = "As -o, but replaces what is there.", HelpName = "TARGET" };

    public Option<string> Stats { get; } =
        new("--stats") { Description = "Writes the statistics to a JSON file.", HelpName = "FILE" };

    public Option<bool> Demo { get; } =
        new("--demo") { Description = "Starts the practice site, and sets the url argument to its address." };

    public Option<bool> NoReload { get; } =
        new("--no-reload") { Description = "Keeps the code as it is now, whatever is saved later." };

    public Option<bool> Render { get; } =
        new("--render") { Description = "Renders pages in a browser, as -s Render=always does." };

    public Option<string> LogFile { get; } =
        new("--logfile") { Description = "Adds the log to a file, as -s LogFile does.", HelpName = "FILE" };

    public Option<string> LogLevel { get; } =
        new("--loglevel", "-L") { Description = "Debug, Info, Warning or Error, as -s LogLevel.", HelpName = "LEVEL" };

    public Option<bool> LogJson { get; } =
        new("--log-json") { Description = "Writes the log as JSON Lines, as -s LogJson=true does." };

    public Option<int> Pages { get; } =
        new("--pages")
        {
            Description = "How many pages of each kind to take, such as listings and detail pages.",
            HelpName = "N",
            DefaultValueFactory = _ => 5,
        };

    public Dictionary<string, string> ReadArguments(ParseResult parsed) => ReadPairs(parsed, Arguments);

    public List<SettingValue> ReadSettings(ParseResult parsed) =>
        [
            .. ReadPairs(parsed, Settings).Select(pair => new SettingValue(pair.Key, pair.Value, "-s")),
            .. Shorthand(Render, nameof(Render), parsed.GetValue(Render) ? "always" : null),
            .. Shorthand(LogFile, nameof(LogFile), parsed.GetValue(LogFile)),
            .. Shorthand(LogLevel, nameof(LogLevel), parsed.GetValue(LogLevel)),
            .. Shorthand(LogJson, nameof(LogJson), parsed.GetValue(LogJson) ? "true" : null),
        ];

    public List<OutputTarget> ReadOutputs(ParseResult parsed, IReadOnlyDictionary<string, string>? arguments = null) =>
        [
            .. (parsed.GetValue(Append) ?? []).Select(target => OutputTarget.Parse(target, replaces: false, arguments)),
            .. (parsed.GetValue(Replace) ?? []).Select(target => OutputTarget.Parse(target, replaces: true, arguments)),
        ];

    public int ReadPages(ParseResult parsed) =>
        parsed.GetValue(Pages) is > 0 and var count ? count : throw new UsageException("--pages must be 1 or more.");

    private static SettingValue[] Shorthand(Option option, string setting, string? value) =>
        value is null ? [] : [new(setting, value, option.Name)];

    /// <summary>Where a name is given twice, the last counts.</summary>
    private static Dictionary<string, string> ReadPairs(ParseResult parsed, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var pair in parsed.GetValue(option) ?? [])
        {
            if (pair.Split('=', 2) is not [{ Length: > 0 } name, var value])
                throw new UsageException(
                    $"{option.Aliases.First()} {pair} has no value. "
                        + $"Write {option.Aliases.First()} NAME=VALUE, with no spaces around the =."
                );
            pairs[name] = value;
        }
        return pairs;
    }
}
