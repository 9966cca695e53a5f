using SpiderHost.Hosting;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

internal sealed class SqliteJobView : JobView
{
    private readonly Database _database;
    private readonly RecordTable _records;

    private SqliteJobView(string folder, Database database)
    {
        Location = folder;
        _database = database;
        if (database.Scalar<long>("PRAGMA user_version") == 1)
            database.Execute(JobSchema.ViewsOfVersion1);
        _records = new RecordTable(database);
        Record = JobRecord.From(_records.Read(JobRecord.Key))
            ?? throw new UsageException(
                JobLock.IsTaken(folder)
                    ? $"The job {folder} is just starting. Try again in a moment."
                    : $"The job {folder} ended before it stored anything. Run its command again."
            );
    }

    public override string Location { get; }

    public override JobRecord Record { get; }

    public override bool IsRunning => JobLock.IsTaken(Location);

    public override Item Stats => _records.Read(RecordTable.StatsKey) ?? [];

    public override List<FillRate> FillRates => Hosting.FillRates.From(_records.Read(RecordTable.FillRatesKey)).All();

    public override IEnumerable<StoredFailure> Failures => new FailureTable(_database).All();

    public override long Queued => _database.Scalar<long>("SELECT count(*) FROM requests");

    public override long LastItemId => new ItemLog(_database).LastId;

    public override List<StoredItem> ReadItems(long afterId, long lastId) =>
        new ItemLog(_database).Read(afterId, lastId);

    public static bool IsOpenElsewhere(string folder) => JobLock.IsTaken(folder);

    public static DateTime LastRunTime(string folder) =>
        File.GetLastWriteTimeUtc(Path.Combine(folder, JobLock.FileName));

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, SqliteJobStore.FileName));

    public static SqliteJobView Open(string folder) =>
        JobSchema.Format.Open(
            Path.GetFullPath(Path.Combine(folder, SqliteJobStore.FileName)),
            toWrite: false,
            database => new SqliteJobView(Path.GetFullPath(folder), database)
        );

    public override void Delete()
    {
        Dispose();
        SqliteJobStore.Delete(Location);
    }

    public override void Dispose() => _database.Dispose();
}
