using SpiderHost.Cli.Projects;
using SpiderHost.Engine.Connections;
using SpiderHost.Loading.Json;

namespace SpiderHost.Cli.Running;

/// <summary>The groups of spiderhost.json: named lists of spiders, and of other groups, to run in order.</summary>
internal sealed class Groups(Project project)
{
    private static readonly string[] StepKeys = ["spider", "group", "args", "settings", "outputs", "replaceOutputs"];

    private readonly JsonSource? _groups = ProjectFile.Groups;

    public IEnumerable<string> Names => _groups?.Members.Keys ?? Enumerable.Empty<string>();

    /// <summary>The options to run the spider of that name with, or those for each spider of the group.</summary>
    public List<RunOptions> Expand(string name, RunOptions given) => Expand(name, given, []);

    private List<RunOptions> Expand(string name, RunOptions given, List<string> within)
    {
        if (_groups?.Members.GetValueOrDefault(name) is not { } steps)
            return [given with { Spider = project.Spiders.Find(name, Names).Name }];
        if (within.Contains(name))
            throw steps.Error($"these groups hold each other in a cycle: {string.Join(" -> ", within.Append(name))}.");
        var runs = new List<RunOptions>();
        foreach (var step in steps.Entries)
            runs.AddRange(step.WithLocation(() => ExpandStep(step, given, [.. within, name])));
        return runs.ConvertAll(run => run with { SkipsAfterFailure = true });
    }

    private List<RunOptions> ExpandStep(JsonSource step, RunOptions given, List<string> within)
    {
        if (!step.IsObject)
            return Expand(step.Text, given, within);
        var name = step.WithKeys(StepKeys)["spider"]
            ?? step["group"]
            ?? throw step.Error("a step needs a spider or a group.");
        return Expand(name.Text, With(step, given), within);
    }

    // A step's own arguments win over the command line's, and can use them. For settings and outputs the command line
    // wins.
    private static RunOptions With(JsonSource step, RunOptions given)
    {
        var placeholders = new Placeholders(
            wanted =>
                given.Arguments.GetValueOrDefault(wanted.Name)
                ?? wanted.Default
                ?? throw new MissingArgumentException($"The group needs an argument: add -a {wanted.Name}=VALUE."),
            _ =>
                throw step.Error("arguments are stored with the job, so a secret cannot be one. Read it in the spider.")
        );
        var own = new JsonSite(placeholders).ReadTexts(step["args"]);
        return given with
        {
            Arguments = own.Concat(given.Arguments).DistinctBy(argument => argument.Key).ToDictionary(),
            Settings = [.. step["settings"] is { } settings ? ProjectFile.SettingsIn(settings) : [], .. given.Settings],
            Outputs =
                given.Outputs.Count > 0
                    ? given.Outputs
                    : step["outputs"]
                        ?.Entries.ConvertAll(target =>
                            OutputTarget.Parse(target.Text, step["replaceOutputs"]?.Boolean == true)
                        )
                        ?? [],
        };
    }
}
