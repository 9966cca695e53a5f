using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Configuration;
using SpiderHost.Engine.Crawling;

namespace SpiderHost.Cli.Commands;

/// <summary>A command that works on the project in the current folder.</summary>
internal abstract class ProjectCommand : Command
{
    private readonly Option<string> _spiders = new("--spiders") { Description = "The spiders folder (default: ./spiders).", HelpName = "DIR" };

    protected ProjectCommand(string name, string summary, string example, Terminal terminal)
        : base(name, $"{summary}\nExample: spiderhost {example}")
    {
        Terminal = terminal;
        Add(_spiders);
        SetAction(async (parsed, _) => (int)await Run(parsed, new Project(parsed.GetValue(_spiders), terminal.Log)));
    }

    protected Terminal Terminal { get; }

    protected abstract Task<ExitCode> Run(ParseResult parsed, Project project);
}

/// <summary>An option that is given again and again as name=value, such as -a and -s.</summary>
internal sealed class PairsOption : Option<string[]>
{
    private PairsOption(string name, string shortName, string description)
        : base(name, shortName)
    {
        Description = description;
        HelpName = "NAME=VALUE";
    }

    public static PairsOption ForArguments() => new("--arg", "-a", "An argument for the spider. May be repeated.");

    public static PairsOption ForSettings() => new("--set", "-s", "A setting, such as DOWNLOAD_DELAY=0.5. May be repeated.");

    /// <summary>Where a name is given twice, the last counts.</summary>
    public Dictionary<string, string> Read(ParseResult parsed)
    {
        var pairs = new Dictionary<string, string>();
        foreach (var pair in parsed.GetValue(this) ?? [])
        {
            if (pair.Split('=', 2) is not [{ Length: > 0 } name, var value])
                throw new UsageException($"{Aliases.First()} {pair} has no value. Write {Aliases.First()} NAME=VALUE, with no spaces around the =.");
            pairs[name] = value;
        }
        return pairs;
    }

    public IEnumerable<SettingValue> ReadSettings(ParseResult parsed) => Read(parsed).Select(pair => new SettingValue(pair.Key, pair.Value, "-s"));
}
