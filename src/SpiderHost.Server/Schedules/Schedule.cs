using Cronos;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Loading.Json;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;

namespace SpiderHost.Server.Schedules;

/// <summary>One entry of "schedules" in spiderhost.json.</summary>
internal sealed record Schedule(string Name, string Cron, CronExpression Times, TimeZoneInfo Zone, ServerJob Job)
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

    /// <summary>The longest delay, in seconds.</summary>
    public int Jitter { get; init; }

    public bool CatchesUp { get; init; }

    /// <summary>Changes when the times do.</summary>
    public string Rule => $"{Cron} {Zone.Id}";

    public static Schedule Read(string name, JsonSource json)
    {
        var cron = json.WithKeys(Keys)["cron"]
            ?? throw json.Mistake("a schedule needs its cron, such as \"0 3 * * *\".");
        var job = new ServerJob(
            json["project"]?.Text ?? ProjectStore.Default,
            (json["spider"] ?? json["group"] ?? throw json.Mistake("a schedule needs a spider or a group.")).Text,
            ""
        )
        {
            Schedule = name,
            Arguments = Texts(json["args"]),
            Settings = Texts(json["settings"]),
            Outputs = json["outputs"]?.Entries.ConvertAll(target => target.Text) ?? [],
            ReplacesOutputs = json["replaceOutputs"]?.Truth == true,
            Priority = json["priority"] is { } priority
                ? (double)(priority.Content as decimal? ?? throw priority.Mistake("this must be a number."))
                : 0,
        };
        foreach (var (key, value) in job.Settings)
            SettingsBinder.Apply(
                new SettingValue(key, value, $"{json.File}, line {json["settings"]!.Line}"),
                new Settings()
            );
        return new Schedule(
            name,
            cron.Text,
            ReadCron(cron),
            json["timeZone"] is { } zone ? ReadZone(zone) : TimeZoneInfo.Local,
            job
        )
        {
            Jitter =
                json["jitter"] is not { } jitter ? 0
                : jitter.Integer >= 0 ? jitter.Integer
                : throw jitter.Mistake("jitter is a number of seconds, 0 or more."),
            CatchesUp = json["catchUp"]?.Truth != false,
        };
    }

    /// <summary>
    /// The first run after a time, and when it starts. Its delay follows from its name and time, so a restart does not
    /// move it.
    /// </summary>
    public (DateTimeOffset Due, DateTimeOffset Start)? Next(DateTimeOffset after) =>
        Times.GetNextOccurrence(after, Zone) is { } due
            ? (due, due.AddSeconds(Hash.Of($"{Name} {due.UtcTicks}") % (ulong)(Jitter + 1L)))
            : null;

    private static Dictionary<string, string> Texts(JsonSource? json) =>
        json?.Members.ToDictionary(
            member => member.Key,
            member => PlainValue.ToText(member.Value.ToPlain(text => text))
        )
        ?? [];

    private static CronExpression ReadCron(JsonSource json)
    {
        try
        {
            var hasSeconds = json.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length == 6;
            return CronExpression.Parse(json.Text, hasSeconds ? CronFormat.IncludeSeconds : CronFormat.Standard);
        }
        catch (Exception error) when (error is FormatException or ArgumentException or MissingSeedException)
        {
            throw json.Mistake($"this is not a cron such as \"0 3 * * *\". {error.Message}");
        }
    }

    private static TimeZoneInfo ReadZone(JsonSource json) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(json.Text, out var zone)
            ? zone
            : throw json.Mistake(
                $"there is no time zone '{json.Text}' on this machine. Give one such as Europe/Paris or UTC."
            );
}
