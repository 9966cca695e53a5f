namespace SpiderHost.Server.Jobs;

/// <summary>
/// A schedule that was made through the API or the dashboard. It is stored as JSON, so the names of its members are
/// part of the queue's format.
/// </summary>
/// <param name="Name">Its name.</param>
/// <param name="Cron">When it runs.</param>
/// <param name="TimeZone">Null for the machine's.</param>
/// <param name="Job">What it runs. The ids of its runs start with this job's id.</param>
internal sealed record SavedSchedule(string Name, string Cron, string? TimeZone, ServerJob Job);
