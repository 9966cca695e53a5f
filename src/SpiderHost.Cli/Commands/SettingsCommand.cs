using System.CommandLine;
using SpiderHost.Cli.Completion;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Commands;

internal sealed class SettingsCommand : ProjectCommand
{
    private readonly Argument<string?> _name = new Argument<string?>("NAME")
    {
        Description = "A spider, whose Configure is then applied.",
        Arity = ArgumentArity.ZeroOrOne,
    }.SuggestingSpiders();
    private readonly Option<string> _get = new("--get")
    {
        Description = "Prints this setting's value alone.",
        HelpName = "SETTING",
    };
    private readonly CommonOptions _common = new();

    public SettingsCommand(Terminal terminal)
        : base(
            "settings",
            "Shows the settings in force, and where each changed one comes from.",
            "settings books --get DOWNLOAD_DELAY",
            terminal
        ) => AddAll(_name, _get, _common.Arguments, _common.Settings);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var layers = project.ReadSettings(_common.ReadSettings(parsed));
        var given = layers.Create();
        var settings = parsed.GetValue(_name) is { } name
            ? SpiderInspection.SettingsOf(
                project.Spiders.Load(project.Spiders.Find(name)),
                _common.ReadArguments(parsed),
                layers,
                Terminal.Log
            )
            : given;

        if (parsed.GetValue(_get) is { } wanted)
        {
            Terminal.Print(
                SettingsBinder.ShowSafely(
                    SettingsBinder.Find(wanted) ?? throw new UsageException(SettingsBinder.Unknown(wanted)),
                    settings
                )
            );
            return ExitCode.Finished;
        }
        var width = SettingsBinder.All.Max(setting => setting.Name.Length);
        foreach (var setting in SettingsBinder.All)
        {
            var source = layers
                .BelowSpider.Concat(layers.AboveSpider)
                .LastOrDefault(each => SettingsBinder.Find(each.Name) == setting)
                ?.Source;
            if (SettingsBinder.Show(setting, settings) != SettingsBinder.Show(setting, given))
                source = SettingLayers.SpiderSource;
            var line = $"{setting.Name.PadRight(width)}  {SettingsBinder.ShowSafely(setting, settings)}";
            Terminal.Print(source is null ? line.TrimEnd() : $"{line}  (from {source})");
        }
        return ExitCode.Finished;
    }
}
