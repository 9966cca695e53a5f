using SpiderHost.Hosting;

namespace SpiderHost.Engine.Jobs;

/// <summary>A job opened for reading only, which works while another process runs it.</summary>
internal sealed class JobView : IDisposable
{
    private readonly Database _database;
    private readonly RecordTable _records;

    private JobView(string folder, Database database)
    {
        Folder = folder;
        _database = database;
        _records = new RecordTable(database);
        Record = JobRecord.From(_records.Read(JobRecord.Key))
            ?? throw new UsageException($"The job {folder} ended before it stored anything. Run its command again.");
    }

    public string Folder { get; }

    public JobRecord Record { get; }

    public bool IsRunning => JobLock.IsTaken(Folder);

    public Item Stats => _records.Read(RecordTable.StatsKey) ?? [];

    public List<FillRate> FillRates => Hosting.FillRates.From(_records.Read(RecordTable.FillRatesKey)).All();

    public FailureTable Failures => new(_database);

    public long Queued => _database.Scalar<long>("SELECT count(*) FROM requests");

    public long ItemCount => Items.Count;

    private ItemTable Items => field ??= new ItemTable(_database);

    public List<StoredItem> ReadItems(long afterId, long lastId) => Items.Read(afterId, lastId);

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, JobStore.FileName));

    public static JobView Open(string folder) =>
        JobSchema.Format.Open(Path.GetFullPath(Path.Combine(folder, JobStore.FileName)), toWrite: false, database => new JobView(
            Path.GetFullPath(folder),
            database
        ));

    public void Dispose() => _database.Dispose();
}
