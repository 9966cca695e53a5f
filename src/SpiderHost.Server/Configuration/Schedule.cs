using Cronos;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Loading.Json;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Configuration;

/// <summary>A job that runs at set times: an entry of "schedules" in spiderhost.json, or a saved schedule.</summary>
internal sealed record Schedule(string Name, string Cron, CronExpression Expression, TimeZoneInfo Zone, ServerJob Job)
{
    private static readonly string[] Keys =
    [
        "cron",
        "timeZone",
        "jitter",
        "catchUp",
        "spider",
        "group",
        "project",
        "args",
        "settings",
        "outputs",
        "replaceOutputs",
        "priority",
    ];

    /// <summary>The maximum delay added to a run, in seconds.</summary>
    public int Jitter { get; init; }

    public bool CatchesUp { get; init; }

    public bool IsFromFile => !Job.HasCallersSchedule;

    /// <summary>Identifies when the schedule runs. Its stored checkpoint is valid only for the same rule.</summary>
    public string Rule => $"{Cron} {Zone.Id}";

    public static Schedule Read(string name, JsonSource json)
    {
        var cron = json.WithKeys(Keys)["cron"] ?? throw json.Error("a schedule needs its cron, such as \"0 3 * * *\".");
        var job = new ServerJob(
            json["project"]?.Text ?? ServerJob.DefaultProject,
            (json["spider"] ?? json["group"] ?? throw json.Error("a schedule needs a spider or a group.")).Text,
            ""
        )
        {
            Schedule = name,
            Arguments = ReadStrings(json["args"]),
            Settings = ReadStrings(json["settings"]),
            Outputs = json["outputs"]?.Entries.ConvertAll(target => target.Text) ?? [],
            ReplacesOutputs = json["replaceOutputs"]?.Boolean == true,
            Priority = json["priority"] is { } priority
                ? (double)(priority.Content as decimal? ?? throw priority.Error("this must be a number."))
                : 0,
        };

        // Applying the settings to a scratch object reports any invalid value.
        foreach (var (key, value) in job.Settings)
            SettingsBinder.Apply(
                new SettingValue(key, value, $"{json.File}, line {json["settings"]!.Line}"),
                new Settings()
            );
        return new Schedule(
            name,
            cron.Text,
            cron.WithLocation(() => ParseCron(cron.Text)),
            json["timeZone"] is { } zone ? zone.WithLocation(() => FindZone(zone.Text)) : TimeZoneInfo.Local,
            job
        )
        {
            Jitter = json["jitter"] is { } jitter ? ReadJitter(jitter) : 0,
            CatchesUp = json["catchUp"]?.Boolean != false,
        };
    }

    public static Schedule From(SavedSchedule saved) =>
        new(
            saved.Name,
            saved.Cron,
            ParseCron(saved.Cron),
            saved.TimeZone is null ? TimeZoneInfo.Local : FindZone(saved.TimeZone),
            saved.Job with
            {
                Schedule = saved.Name,
                HasCallersSchedule = true,
            }
        )
        {
            CatchesUp = true,
        };

    /// <summary>The start times of the runs that fall due after a time.</summary>
    public IEnumerable<DateTimeOffset> StartsAfter(DateTimeOffset time)
    {
        for (var run = Next(time); run is var (due, start); run = Next(due))
            yield return start;
    }

    /// <summary>
    /// The first run after a time: when it is due, and when it starts after its jitter. The jitter is a hash of the
    /// name and the due time, so a restart does not change it.
    /// </summary>
    public (DateTimeOffset Due, DateTimeOffset Start)? Next(DateTimeOffset after) =>
        Expression.GetNextOccurrence(after, Zone) is { } due
            ? (due, due.AddSeconds(Hash.Of($"{Name} {due.UtcTicks}") % (ulong)(Jitter + 1L)))
            : null;

    private static Dictionary<string, string> ReadStrings(JsonSource? json) =>
        json?.Members.ToDictionary(
            member => member.Key,
            member => PlainValue.ToText(member.Value.ToPlain(text => text))
        )
        ?? [];

    private static int ReadJitter(JsonSource json) =>
        json.Integer >= 0 ? json.Integer : throw json.Error("jitter is a number of seconds, 0 or more.");

    private static CronExpression ParseCron(string cron)
    {
        try
        {
            var hasSeconds = cron.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length == 6;
            return CronExpression.Parse(cron, hasSeconds ? CronFormat.IncludeSeconds : CronFormat.Standard);
        }
        catch (Exception error) when (error is FormatException or ArgumentException or MissingSeedException)
        {
            throw new UsageException($"this is not a cron such as \"0 3 * * *\". {error.Message}");
        }
    }

    private static TimeZoneInfo FindZone(string id) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone)
            ? zone
            : throw new UsageException(
                $"there is no time zone '{id}' on this machine. Give one such as Europe/Paris or UTC."
            );
}
