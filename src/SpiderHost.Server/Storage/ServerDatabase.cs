using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Server.Storage;

/// <summary>The server's SQLite file, and the lock that keeps a second server out of its folder.</summary>
internal sealed class ServerDatabase : IDisposable
{
    private static readonly StoreFormat Format = new(
        "server's queue",
        0x5370_4851,
        [
            """
            CREATE TABLE jobs (number INTEGER PRIMARY KEY AUTOINCREMENT, job TEXT NOT NULL);
            CREATE TABLE progress (
                job INTEGER, time INTEGER, pages INTEGER, items INTEGER, errors INTEGER, PRIMARY KEY (job, time)
            ) WITHOUT ROWID;
            CREATE TABLE schedules (name TEXT PRIMARY KEY, rule TEXT NOT NULL, last INTEGER NOT NULL) WITHOUT ROWID;
            """,
            """
            CREATE TABLE saved_schedules (name TEXT PRIMARY KEY, schedule TEXT NOT NULL) WITHOUT ROWID;
            CREATE TABLE paused_schedules (name TEXT PRIMARY KEY) WITHOUT ROWID;
            """,
        ]
    );

    // The connection is not thread-safe, so all its users share this lock.
    private readonly Lock _lock = new();
    private readonly FileStream _folderLock;
    private readonly Database _database;

    private ServerDatabase(string folder, FileStream folderLock, Database database)
    {
        _folderLock = folderLock;
        _database = database;
        database.Execute("PRAGMA synchronous = FULL");
        Jobs = new JobQueue(folder, database, _lock);
        Schedules = new ScheduleTable(database, _lock);
    }

    public JobQueue Jobs { get; }

    public ScheduleTable Schedules { get; }

    public static ServerDatabase Open(string folder)
    {
        folder = Path.GetFullPath(folder);
        if (JobLock.IsTaken(folder))
            throw new UsageException(
                "Another server is running in this project. Stop that one, or serve from another folder."
            );
        var folderLock = JobLock.Take(folder);
        var path = Path.Combine(folder, "queue.db");
        return Format.Open(path, toWrite: true, database => new ServerDatabase(folder, folderLock, database));
    }

    public void Dispose()
    {
        lock (_lock)
            _database.Dispose();
        _folderLock.Dispose();
    }
}
