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

    /// <summary>The run is a step of a group, so it is skipped if an earlier step failed.</summary>
    public bool SkipsAfterFailure { get; init; }

    public bool RetriesFailures { get; init; }

    public bool RereadsIncomplete { get; init; }

    /// <summary>The settings that were given with -s but not stored, and so must be given again.</summary>
    public IReadOnlyList<string> UnstoredSettings { get; init; } = [];

    /// <summary>The server has the job's items in its store, so they need no output.</summary>
    public bool IsServed { get; init; }

    /// <summary>The uploaded project that the spider belongs to, if any.</summary>
    public string? ServerProject { get; init; }

    public FileAccessPolicy? FileAccessPolicy { get; init; }

    /// <summary>Puts one run in a folder, or each of several in a folder within it.</summary>
    public static List<RunOptions> Within(string folder, List<RunOptions> runs)
    {
        if (runs is [var only])
            return [only with { JobFolder = folder }];
        if (runs.Count > 1 && JobRecord.IsShared(folder))
            throw new UsageException("A shared job holds one spider. Give each its own name.");

        var placed = new List<RunOptions>();
        foreach (var run in runs)
        {
            var name = run.Spider.Replace('/', '-');
            if (placed.Exists(earlier => earlier.Spider == run.Spider))
                name += $"-{placed.Count + 1}";
            placed.Add(run with { JobFolder = Path.Combine(folder, name) });
        }
        return placed;
    }

    public static RunOptions Of(JobView job) => Of(job.Record, job.Location);

    public static RunOptions Of(JobRecord job, string location)
    {
        var command = job.Command ?? [];
        IEnumerable<Item> Each(string key) => (command[key] as List<object?> ?? []).Cast<Item>();
        return new RunOptions(job.Spider, command["spiders"] as string ?? "spiders", location)
        {
            Arguments = job.Arguments,
            UnstoredSettings =
            [
                .. Each("settings").Where(each => each["value"] is null).Select(each => (string)each["name"]!),
            ],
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
            ServerProject = command["project"] as string,
            DemoPort = (int?)(command["demoPort"] as decimal?),
            Reloads = command["reloads"] is not false,
        };
    }

    /// <summary>
    /// The form that is stored with the job. The values of settings that may hold a password are left out.
    /// </summary>
    public Item ToItem()
    {
        var settings = Settings.Select(each => new Item
        {
            ["name"] = each.Name,
            ["value"] = SettingsBinder.MayHoldCredential(each.Name, each.Text) ? null : each.Text,
        });
        var outputs = Outputs.Select(each => new Item
        {
            ["target"] = each.Path,
            ["format"] = each.Format,
            ["replaces"] = each.Replaces,
            ["options"] = each.Options,
            ["gzip"] = each.IsGzipped,
        });
        return new Item
        {
            ["spiders"] = Path.GetFullPath(SpidersFolder),
            ["settings"] = settings.ToList(),
            ["outputs"] = outputs.ToList(),
            ["stats"] = StatsFile is null ? null : Path.GetFullPath(StatsFile),
            ["demoPort"] = DemoPort,
            ["reloads"] = Reloads,
            ["project"] = ServerProject,
        };
    }
}
