using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using SpiderHost.Server.Jobs;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Server.Storage;

/// <summary>
/// The server's jobs, in SQLite and in memory. A change is on disk before anyone sees it, and reading takes no lock.
/// </summary>
internal sealed class JobQueue
{
    private readonly Lock _lock;
    private readonly string _folder;
    private readonly Database _database;
    private volatile ImmutableSortedDictionary<long, ServerJob> _jobs;

    public JobQueue(string folder, Database database, Lock databaseLock)
    {
        _folder = folder;
        _database = database;
        _lock = databaseLock;
        _jobs = database
            .Query("SELECT number, job FROM jobs", row =>
                JsonSerializer.Deserialize<ServerJob>(row.GetString(1), ServerJson.Options)! with
                {
                    Number = row.GetInt64(0),
                }
            )
            .ToImmutableSortedDictionary(job => job.Number, job => job);
    }

    /// <summary>Oldest first.</summary>
    public IEnumerable<ServerJob> All => _jobs.Values;

    /// <summary>Pending and paused jobs, in the order in which they would start.</summary>
    public IEnumerable<ServerJob> Waiting => InStartOrder(All);

    public IEnumerable<ServerJob> InState(JobState state) => All.Where(job => job.State == state);

    /// <summary>The jobs at one moment, so that each is in exactly one list.</summary>
    public (List<ServerJob> Waiting, List<ServerJob> Running, List<ServerJob> Finished) Snapshot(int maxFinished)
    {
        var jobs = All;
        return (
            [.. InStartOrder(jobs)],
            [.. jobs.Where(job => job.State == JobState.Running)],
            [.. jobs.Where(job => job.State == JobState.Finished).OrderBy(job => job.Ended).TakeLast(maxFinished)]
        );
    }

    public ServerJob? Find(long number) => _jobs.GetValueOrDefault(number);

    public string GetFolder(ServerJob job) =>
        job.CommandLineFolder ?? Path.Combine(_folder, "jobs", job.Number.ToString(CultureInfo.InvariantCulture));

    public string GetLogPath(ServerJob job) => Path.Combine(GetFolder(job), "job.log");

    /// <summary>
    /// Returns the job with its number. Null if an unfinished job has the same schedule, or the same spider and id.
    /// </summary>
    public ServerJob? Add(ServerJob job)
    {
        lock (_lock)
        {
            bool Clashes(ServerJob other) =>
                (other.Id, other.Spider, other.Project) == (job.Id, job.Spider, job.Project)
                || (job.Schedule is not null && other.Schedule == job.Schedule);
            if (All.Any(other => other.State != JobState.Finished && Clashes(other)))
                return null;
            _database.Execute("INSERT INTO jobs (job) VALUES (?1)", JsonSerializer.Serialize(job, ServerJson.Options));
            job = job with { Number = _database.Scalar<long>("SELECT last_insert_rowid()") };
            _jobs = _jobs.Add(job.Number, job);
            return job;
        }
    }

    public ServerJob? Update(long number, Func<ServerJob, ServerJob> change)
    {
        lock (_lock)
        {
            if (Find(number) is not { } old)
                return null;
            var job = change(old);
            _database.Execute(
                "UPDATE jobs SET job = ?2 WHERE number = ?1",
                number,
                JsonSerializer.Serialize(job, ServerJson.Options)
            );
            _jobs = _jobs.SetItem(number, job);
            return job;
        }
    }

    /// <summary>Removes a job with its log and its items.</summary>
    public void Delete(ServerJob job)
    {
        lock (_lock)
        {
            _database.Execute("DELETE FROM progress WHERE job = ?1; DELETE FROM jobs WHERE number = ?1", job.Number);
            _jobs = _jobs.Remove(job.Number);
        }
        if (Directory.Exists(GetFolder(job)))
            Directory.Delete(GetFolder(job), recursive: true);
    }

    /// <summary>
    /// Updates a running job's totals in memory, and with a time also saves them as a point of its progress chart.
    /// The job's own store has the totals, so a restart loses nothing.
    /// </summary>
    public void RecordProgress(long number, Totals totals, DateTimeOffset? chartedAt)
    {
        lock (_lock)
        {
            if (Find(number) is not { State: JobState.Running } job)
                return;
            _jobs = _jobs.SetItem(number, job with { Totals = totals });
            if (chartedAt is { } time)
                _database.Execute(
                    "REPLACE INTO progress VALUES (?1, ?2, ?3, ?4, ?5)",
                    number,
                    time.ToUnixTimeMilliseconds(),
                    totals.Pages,
                    totals.Items,
                    totals.Errors
                );
        }
    }

    /// <summary>Each point is a time in milliseconds, then pages, items and errors.</summary>
    public List<long[]> GetProgress(ServerJob job)
    {
        lock (_lock)
            return
            [
                .. _database.Query(
                    "SELECT time, pages, items, errors FROM progress WHERE job = ?1 ORDER BY time",
                    row => Enumerable.Range(0, 4).Select(row.GetInt64).ToArray(),
                    job.Number
                ),
            ];
    }

    private static IEnumerable<ServerJob> InStartOrder(IEnumerable<ServerJob> jobs) =>
        jobs.Where(job => job.State is JobState.Pending or JobState.Paused)
            .OrderByDescending(job => job.Started is not null)
            .ThenByDescending(job => job.Priority);
}
