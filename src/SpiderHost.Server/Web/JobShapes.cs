using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Hosting;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web;

/// <summary>A job as callers see it: Scrapyd's members, and ours beside them.</summary>
internal static class JobShapes
{
    public static string LogUrl(ServerJob job) => $"/logs/{PathOf(job)}.log";

    public static string ItemsUrl(ServerJob job) => $"/items/{PathOf(job)}.jl";

    /// <summary>Scrapyd has no paused state.</summary>
    public static string ScrapydState(ServerJob job) =>
        NameOf(job.State == JobState.Paused ? JobState.Pending : job.State);

    public static string NameOf<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    public static string? Time(DateTimeOffset? time, string format = "yyyy-MM-dd HH:mm:ss.ffffff") =>
        time?.ToLocalTime().ToString(format, CultureInfo.InvariantCulture);

    public static JsonObject Of(ServerJob job)
    {
        var json = new JsonObject
        {
            ["id"] = job.Id,
            ["project"] = job.Project,
            ["spider"] = job.Spider,
            ["number"] = job.Number,
            ["state"] = NameOf(job.State),
            ["version"] = job.Version,
        };
        if (job.State is JobState.Pending or JobState.Paused)
            (json["settings"], json["args"], json["priority"]) = (
                Shown(job.Settings),
                Shown(job.Arguments),
                job.Priority
            );
        if (job.State == JobState.Running)
            json["pid"] = job.Pid;
        if (job.Started is not null)
        {
            (json["start_time"], json["log_url"], json["items_url"]) = (Time(job.Started), LogUrl(job), ItemsUrl(job));
            json["stats"] = new JsonObject
            {
                ["pages"] = job.Totals.Pages,
                ["items"] = job.Totals.Items,
                ["errors"] = job.Totals.Errors,
            };
        }
        if (job.Outcome is { } outcome)
            (json["end_time"], json["outcome"]) = (Time(job.Ended), NameOf(outcome));
        return json;
    }

    public static JsonObject Shown(Dictionary<string, string> values) =>
        new(
            values.Select(each =>
                KeyValuePair.Create(
                    each.Key,
                    (JsonNode?)(
                        SettingsBinder.MayHoldCredential(each.Key, each.Value)
                            ? "(hidden)"
                            : Secrets.WithoutUserInfo(each.Value)
                    )
                )
            )
        );

    private static string PathOf(ServerJob job) =>
        string.Join('/', job.Spider.Split('/').Prepend(job.Project).Append(job.Id).Select(Uri.EscapeDataString));
}
