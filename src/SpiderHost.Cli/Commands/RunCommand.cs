using System.CommandLine;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Outputs;
using SpiderHost.Hosting;
using SpiderHost.Practice;
using SpiderHost.Text;

namespace SpiderHost.Cli.Commands;

internal sealed class RunCommand : ProjectCommand
{
    private readonly Argument<string> _name = new("NAME") { Description = "The spider: its file's name without the extension." };
    private readonly PairsOption _arguments = PairsOption.ForArguments();
    private readonly PairsOption _settings = PairsOption.ForSettings();
    private readonly Option<string[]> _append = new("--output", "-o") { Description = "Adds the items to a .jsonl or .csv file.", HelpName = "TARGET" };
    private readonly Option<string[]> _replace = new("--overwrite-output", "-O") { Description = "As -o, but replaces the file.", HelpName = "TARGET" };
    private readonly Option<string> _job = new("--job") { Description = "Keeps the job in this folder; the same command again resumes it.", HelpName = "DIR" };
    private readonly Option<string> _stats = new("--stats") { Description = "Writes the statistics to a JSON file.", HelpName = "FILE" };
    private readonly Option<bool> _demo = new("--demo") { Description = "Starts the practice site, and points the url argument at it." };

    public RunCommand(Terminal terminal)
        : base("run", "Runs a spider. With no -o or -O, its items go to standard output as JSON Lines.", "run books -O books.csv", terminal)
    {
        Add(_name);
        foreach (var option in new Option[] { _arguments, _settings, _append, _replace, _job, _stats, _demo })
            Add(option);
    }

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var layers = project.ReadSettings(_settings.ReadSettings(parsed));
        Terminal.SetLevel(layers.Create().LogLevel);
        var arguments = _arguments.Read(parsed);
        List<OutputTarget> outputs =
        [
            .. (parsed.GetValue(_append) ?? []).Select(target => OutputTarget.Parse(target, replaces: false)),
            .. (parsed.GetValue(_replace) ?? []).Select(target => OutputTarget.Parse(target, replaces: true)),
        ];
        var statsFile = StatsFile.Prepare(parsed.GetValue(_stats));

        var code = project.Spiders.Load(project.Spiders.Find(parsed.GetRequiredValue(_name)));
        WarnOfStrayArguments(code, arguments);
        await using var demo = parsed.GetValue(_demo) ? await StartDemo(code, arguments) : null;
        var plan = new CrawlPlan(code, parsed.GetValue(_job) ?? Project.NewJobFolder(code.Name))
        {
            Arguments = arguments,
            Settings = layers,
            Outputs = outputs.Count > 0 ? outputs : [OutputTarget.Default],
        };

        var report = await new CrawlSession(Terminal).Run(plan);
        statsFile?.Write(report.Stats);
        return report.ExitCode;
    }

    // Typed as the interface, so that a run with no demo never loads the web server.
    private async Task<IAsyncDisposable> StartDemo(SpiderCode code, Dictionary<string, string> arguments)
    {
        var site = await PracticeSite.Start();
        foreach (var (name, value) in site.ArgumentsFor(code.Name))
            arguments[name] = arguments.GetValueOrDefault(name) is ['/', ..] path ? site.Origin + path : arguments.GetValueOrDefault(name, value);
        Terminal.Log.Information("The practice site is at {Url}", arguments["url"]);
        return site;
    }

    private void WarnOfStrayArguments(SpiderCode code, Dictionary<string, string> arguments)
    {
        var known = code.Arguments.Select(argument => argument.Name).ToList();
        foreach (var name in arguments.Keys.Except(known))
        {
            if (Spelling.Nearest(name, known.Except(arguments.Keys)) is { } near)
                Terminal.Log.Warning("The spider reads no argument '{Name}'. Did you mean '{Near}'?", name, near);
        }
    }
}
