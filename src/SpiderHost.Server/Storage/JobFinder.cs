using System.Globalization;
using SpiderHost.Hosting;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Storage;

/// <summary>Finds jobs for the dashboard, among the server's and the command line's.</summary>
internal sealed class JobFinder(JobQueue queue, CommandLineJobs commandLine)
{
    /// <summary>Oldest first.</summary>
    public IEnumerable<ServerJob> All => queue.All.Concat(commandLine.All()).OrderBy(job => job.Queued);

    /// <summary>
    /// What names a job in the dashboard's URLs. It is only ever compared, and never made into a path.
    /// </summary>
    public static string KeyOf(ServerJob job) =>
        job.CommandLineFolder is { } folder
            ? $"cli-{Hash.Key(folder)}"
            : job.Number.ToString(CultureInfo.InvariantCulture);

    public ServerJob Find(string key) =>
        (
            long.TryParse(key, CultureInfo.InvariantCulture, out var number)
                ? queue.Find(number)
                : commandLine.All().Find(job => KeyOf(job) == key)
        ) ?? throw new UsageException("There is no such job. It may have been deleted.");
}
