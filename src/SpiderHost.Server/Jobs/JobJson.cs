using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Hosting;

namespace SpiderHost.Server.Jobs;

/// <summary>A job as the API and the webhook report it: Scrapyd's members, plus SpiderHost's own.</summary>
internal static class JobJson
{
    public static string LogUrl(ServerJob job) => $"/logs/{UrlPath(job)}.log";

    public static string ItemsUrl(ServerJob job) => $"/items/{UrlPath(job)}.jl";

    /// <summary>Scrapyd has no paused state.</summary>
    public static string ToScrapydState(ServerJob job) =>
        SnakeCase(job.State == JobState.Paused ? JobState.Pending : job.State);

    public static string SnakeCase<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string? FormatTime(DateTimeOffset? time, string format = "yyyy-MM-dd HH:mm:ss.ffffff") =>
        time?.ToLocalTime().ToString(format, CultureInfo.InvariantCulture);

    public static JsonObject From(ServerJob job)
    {
        var json = new JsonObject
        {
            ["id"] = job.Id,
            ["project"] = job.Project,
            ["spider"] = job.Spider,
            ["number"] = job.Number,
            ["state"] = SnakeCase(job.State),
            ["version"] = job.Version,
        };
        if (job.State is JobState.Pending or JobState.Paused)
        {
            json["settings"] = Redacted(job.Settings);
            json["args"] = Redacted(job.Arguments);
            json["priority"] = job.Priority;
        }
        if (job.State == JobState.Running)
            json["pid"] = job.Pid;
        if (job.Started is not null)
        {
            json["start_time"] = FormatTime(job.Started);
            json["log_url"] = LogUrl(job);
            json["items_url"] = ItemsUrl(job);
            json["stats"] = new JsonObject
            {
                ["pages"] = job.Totals.Pages,
                ["items"] = job.Totals.Items,
                ["errors"] = job.Totals.Errors,
            };
        }
        if (job.Totals.Changes is { } changes)
            json["changes"] = new JsonObject
            {
                ["new"] = changes.New,
                ["changed"] = changes.Changed,
                ["removed"] = changes.Removed,
            };

        if (job.Outcome is { } outcome)
        {
            json["end_time"] = FormatTime(job.Ended);
            json["outcome"] = SnakeCase(outcome);
        }
        return json;
    }

    /// <summary>Arguments or settings, with credentials hidden.</summary>
    public static JsonObject Redacted(Dictionary<string, string> values)
    {
        var json = new JsonObject();
        foreach (var (name, value) in values)
            json[name] = SettingsBinder.MayHoldCredential(name, value) ? "(hidden)" : Secrets.ShowArgument(name, value);
        return json;
    }

    private static string UrlPath(ServerJob job) =>
        string.Join('/', job.Spider.Split('/').Prepend(job.Project).Append(job.Id).Select(Uri.EscapeDataString));
}
