using System.Globalization;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;

namespace SpiderHost.Server.Web;

/// <summary>Reads the parameters that describe a job, which schedule.json and addschedule.json share.</summary>
internal static class JobParameters
{
    /// <summary>Takes all the parameters that remain. Those that Scrapyd does not name are arguments.</summary>
    public static ServerJob TakeJob(this RequestParameters parameters, string defaultId)
    {
        var job = new ServerJob(
            parameters.TakeRequired("project"),
            parameters.TakeRequired("spider"),
            parameters.TakeOptional("jobid") is { Length: > 0 } id ? id : defaultId
        )
        {
            Version = parameters.TakeVersion(),
            Priority = ParsePriority(parameters.TakeOptional("priority") ?? "0"),
        };
        foreach (var setting in parameters.TakeAll("setting"))
        {
            if (setting.Split('=', 2) is not [{ Length: > 0 } name, var value])
                throw new UsageException("setting is invalid: write setting=NAME=VALUE");
            job.Settings[name] = value;
        }
        return job with { Arguments = parameters.Remaining };
    }

    public static string? TakeVersion(this RequestParameters parameters) =>
        parameters.TakeOptional("_version") is { Length: > 0 } version ? ProjectStore.ToStoredVersion(version) : null;

    private static double ParsePriority(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var priority)
        && double.IsFinite(priority)
            ? priority
            : throw new UsageException("priority is invalid: give a number");
}
