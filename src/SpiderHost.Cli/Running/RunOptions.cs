using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Running;

/// <summary>What the user asked a run to do. It is stored with the job, so that `resume` can ask the same.</summary>
internal sealed record RunOptions(string Spider, string SpidersFolder, string JobFolder)
{
    public IReadOnlyDictionary<string, string> Arguments { get; init; } = new Dictionary<string, string>();

    public IReadOnlyList<SettingValue> Settings { get; init; } = [];

    public IReadOnlyList<OutputTarget> Outputs { get; init; } = [];

    public string? StatsFile { get; init; }

    /// <summary>
    /// Null with no practice site, and 0 for any free port. Queued URLs name the port, so a resume needs the same.
    /// </summary>
    public int? DemoPort { get; init; }

    public bool Reloads { get; init; } = true;

    /// <summary>It is a step of a group, which does not go on after a step that went wrong.</summary>
    public bool NeedsEarlierRuns { get; init; }

    public bool RetriesFailures { get; init; }

    /// <summary>The settings that were given with -s but not stored, and so must be given again.</summary>
    public IReadOnlyList<string> Withheld { get; init; } = [];

    /// <summary>The server has the job's items in its store, so they need no output.</summary>
    public bool IsServed { get; init; }

    public FileAccessPolicy? FileAccessPolicy { get; init; }

    /// <summary>Puts one run in a folder, or each of several in a folder within it.</summary>
    public static List<RunOptions> Within(string folder, List<RunOptions> runs) =>
        runs.Count > 1 && JobRecord.IsShared(folder)
            ? throw new UsageException("A shared job holds one spider. Give each its own name.")
            :
            [
                .. runs.Select(
                    (run, index) =>
                        run with
                        {
                            JobFolder =
                                runs.Count == 1
                                    ? folder
                                    : Path.Combine(
                                        folder,
                                        run.Spider.Replace('/', '-')
                                            + (
                                                runs.FindIndex(other => other.Spider == run.Spider) < index
                                                    ? $"-{index + 1}"
                                                    : ""
                                            )
                                    ),
                        }
                ),
            ];

    public static RunOptions Of(JobView job)
    {
        var command = job.Record.Command ?? [];
        IEnumerable<Item> Each(string key) => (command[key] as List<object?> ?? []).Cast<Item>();
        return new RunOptions(job.Record.Spider, command["spiders"] as string ?? "spiders", job.Location)
        {
            Arguments = job.Record.Arguments,
            Withheld = [.. Each("settings").Where(each => each["value"] is null).Select(each => (string)each["name"]!)],
            Settings =
            [
                .. Each("settings")
                    .Where(each => each["value"] is not null)
                    .Select(each => new SettingValue((string)each["name"]!, (string)each["value"]!, "-s")),
            ],
            Outputs =
            [
                .. Each("outputs")
                    .Select(each => new OutputTarget(
                        (string)each["target"]!,
                        (string)each["format"]!,
                        each["replaces"] is true
                    )
                    {
                        Options = (string)each["options"]!,
                        IsGzipped = each["gzip"] is true,
                    }),
            ],
            StatsFile = command["stats"] as string,
            DemoPort = (int?)(command["demoPort"] as decimal?),
            Reloads = command["reloads"] is not false,
        };
    }

    /// <summary>Passwords are left out.</summary>
    public Item ToItem() =>
        new()
        {
            ["spiders"] = Path.GetFullPath(SpidersFolder),
            ["settings"] = Settings
                .Select(each => new Item
                {
                    ["name"] = each.Name,
                    ["value"] = SettingsBinder.MayHoldCredential(each.Name, each.Text) ? null : each.Text,
                })
                .ToList(),
            ["outputs"] = Outputs
                .Select(each => new Item
                {
                    ["target"] = each.Path,
                    ["format"] = each.Format,
                    ["replaces"] = each.Replaces,
                    ["options"] = each.Options,
                    ["gzip"] = each.IsGzipped,
                })
                .ToList(),
            ["stats"] = StatsFile is null ? null : Path.GetFullPath(StatsFile),
            ["demoPort"] = DemoPort,
            ["reloads"] = Reloads,
        };
}
