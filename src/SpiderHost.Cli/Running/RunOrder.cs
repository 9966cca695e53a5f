using SpiderHost.Engine.Configuration;
using SpiderHost.Engine.Jobs;
using SpiderHost.Engine.Outputs;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>What the user asked a run to do. It is stored with the job, so that `resume` can ask the same.</summary>
internal sealed record RunOrder(string Spider, string SpidersFolder, string JobFolder)
{
    public IReadOnlyDictionary<string, string> Arguments { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<SettingValue> Settings { get; init; } = [];

    public IReadOnlyList<OutputTarget> Outputs { get; init; } = [];

    public string? StatsFile { get; init; }

    /// <summary>Null with no practice site, and 0 for any free port. Queued URLs name the port, so a resume needs the same.</summary>
    public int? DemoPort { get; init; }

    public bool Reloads { get; init; } = true;

    public bool RetriesFailures { get; init; }

    public static RunOrder Of(JobView job)
    {
        var command = job.Record.Command ?? [];
        IEnumerable<Item> Each(string key) => (command[key] as List<object?> ?? []).Cast<Item>();
        return new RunOrder(job.Record.Spider, command["spiders"] as string ?? "spiders", job.Folder)
        {
            Arguments = job.Record.Arguments,
            Settings = [.. Each("settings").Select(each => new SettingValue((string)each["name"]!, (string)each["value"]!, "-s"))],
            Outputs = [.. Each("outputs").Select(each => new OutputTarget((string)each["target"]!, (string)each["format"]!, each["replaces"] is true))],
            StatsFile = command["stats"] as string,
            DemoPort = (int?)(command["demoPort"] as decimal?),
            Reloads = command["reloads"] is not false,
        };
    }

    /// <summary>Passwords within URLs are left out, so they must be given again on resume.</summary>
    public Item ToItem() => new()
    {
        ["spiders"] = Path.GetFullPath(SpidersFolder),
        ["settings"] = Settings.Select(each => new Item { ["name"] = each.Name, ["value"] = Secrets.WithoutPasswords(each.Text) }).ToList(),
        ["outputs"] = Outputs.Select(each => new Item { ["target"] = Secrets.WithoutPasswords(each.Path), ["format"] = each.Format, ["replaces"] = each.Replaces }).ToList(),
        ["stats"] = StatsFile is null ? null : Path.GetFullPath(StatsFile),
        ["demoPort"] = DemoPort,
        ["reloads"] = Reloads,
    };
}
