using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Server.Jobs;

/// <summary>
/// The server's jobs, in SQLite and in memory. A change is on disk before anyone sees it, and reading takes no lock.
/// </summary>
internal sealed class JobQueue : IDisposable
{
    private static readonly StoreFormat Format = new(
        "server's queue",
        0x5370_4851,
        [
            """
            CREATE TABLE jobs (number INTEGER PRIMARY KEY AUTOINCREMENT, job TEXT NOT NULL);
            CREATE TABLE progress (job INTEGER, time INTEGER, pages INTEGER, items INTEGER, errors INTEGER, PRIMARY KEY (job, time)) WITHOUT ROWID;
            CREATE TABLE schedules (name TEXT PRIMARY KEY, rule TEXT NOT NULL, last INTEGER NOT NULL) WITHOUT ROWID;
            """,
        ]
    );

    private readonly Lock _lock = new();
    private readonly string _folder;
    private readonly FileStream _ownership;
    private readonly Database _database;
    private volatile ImmutableSortedDictionary<long, ServerJob> _jobs;

    private JobQueue(string folder, FileStream ownership, Database database)
    {
        (_folder, _ownership, _database) = (folder, ownership, database);
        database.Execute("PRAGMA synchronous = FULL");
        _jobs = database
            .Query("SELECT number, job FROM jobs", row =>
                JsonSerializer.Deserialize<ServerJob>(row.GetString(1), ServerJob.Json)! with
                {
                    Number = row.GetInt64(0),
                }
            )
            .ToImmutableSortedDictionary(job => job.Number, job => job);
    }

    /// <summary>Oldest first.</summary>
    public IEnumerable<ServerJob> All => _jobs.Values;

    /// <summary>Pending and paused jobs, in the order in which they would start.</summary>
    public IEnumerable<ServerJob> Waiting => WaitingAmong(All);

    public static JobQueue Open(string folder)
    {
        folder = Path.GetFullPath(folder);
        if (JobLock.IsTaken(folder))
            throw new UsageException(
                "Another server is running in this project. Stop that one, or serve from another folder."
            );
        var ownership = JobLock.Take(folder);
        return Format.Open(Path.Combine(folder, "queue.db"), toWrite: true, database => new JobQueue(
            folder,
            ownership,
            database
        ));
    }

    public IEnumerable<ServerJob> In(JobState state) => All.Where(job => job.State == state);

    /// <summary>The jobs at one moment, so that none is in two lists or in none.</summary>
    public (List<ServerJob> Waiting, List<ServerJob> Running, List<ServerJob> Finished) Snapshot(int mostFinished)
    {
        var jobs = All;
        return (
            [.. WaitingAmong(jobs)],
            [.. jobs.Where(job => job.State == JobState.Running)],
            [.. jobs.Where(job => job.State == JobState.Finished).OrderBy(job => job.Ended).TakeLast(mostFinished)]
        );
    }

    public ServerJob? Find(long number) => _jobs.GetValueOrDefault(number);

    public string FolderOf(ServerJob job) =>
        Path.Combine(_folder, "jobs", job.Number.ToString(CultureInfo.InvariantCulture));

    public string LogOf(ServerJob job) => Path.Combine(FolderOf(job), "job.log");

    /// <summary>Null if an unfinished job of that spider has the same id.</summary>
    public ServerJob? Add(ServerJob job)
    {
        lock (_lock)
        {
            if (
                All.Any(other =>
                    other.State != JobState.Finished
                    && (other.Id, other.Spider, other.Project) == (job.Id, job.Spider, job.Project)
                )
            )
                return null;
            _database.Execute("INSERT INTO jobs (job) VALUES (?1)", JsonSerializer.Serialize(job, ServerJob.Json));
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
                JsonSerializer.Serialize(job, ServerJob.Json)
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
        if (Directory.Exists(FolderOf(job)))
            Directory.Delete(FolderOf(job), recursive: true);
    }

    /// <summary>
    /// A running job's totals are in its own store, so here they need reach the disk only as points of its chart.
    /// </summary>
    public void NoteProgress(long number, Totals totals, DateTimeOffset? chartedAt)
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
    public List<long[]> ProgressOf(ServerJob job)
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

    /// <summary>The time up to which a schedule has been dealt with; null if it is new, or had another rule.</summary>
    public DateTimeOffset? LastOfSchedule(string name, string rule)
    {
        lock (_lock)
            return
                _database.Scalar<long?>("SELECT last FROM schedules WHERE name = ?1 AND rule = ?2", name, rule)
                    is { } last
                ? DateTimeOffset.FromUnixTimeMilliseconds(last)
                : null;
    }

    public void SetLastOfSchedule(string name, string rule, DateTimeOffset last)
    {
        lock (_lock)
            _database.Execute("REPLACE INTO schedules VALUES (?1, ?2, ?3)", name, rule, last.ToUnixTimeMilliseconds());
    }

    public void KeepOnlySchedules(IEnumerable<string> names)
    {
        lock (_lock)
            _database.Execute(
                "DELETE FROM schedules WHERE name NOT IN (SELECT value FROM json_each(?1))",
                JsonSerializer.Serialize(names)
            );
    }

    public void Dispose()
    {
        lock (_lock)
            _database.Dispose();
        _ownership.Dispose();
    }

    private static IEnumerable<ServerJob> WaitingAmong(IEnumerable<ServerJob> jobs) =>
        jobs.Where(job => job.State is JobState.Pending or JobState.Paused)
            .OrderByDescending(job => job.Started is not null)
            .ThenByDescending(job => job.Priority);
}
