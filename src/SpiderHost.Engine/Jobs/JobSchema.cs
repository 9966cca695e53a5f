using System.Buffers.Binary;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SpiderHost.Engine.Jobs;

/// <summary>
/// The store's format. A change to it is a new entry in <see cref="Migrations"/>; old entries are never edited.
/// </summary>
internal static class JobSchema
{
    private const int ApplicationId = 0x5370_486F;

    // Reading a larger store through would make each resume slow. Damage there is found, and stops the job, when it is met.
    private const long LargestChecked = 128 << 20;

    // Entry n takes a store from version n to version n + 1. Every table grows at its end, which keeps inserts fast.
    private static readonly string[] Migrations =
    [
        """
            CREATE TABLE job (key TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
            CREATE TABLE state (key TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
            CREATE TABLE requests (id INTEGER PRIMARY KEY, host TEXT NOT NULL, rank INTEGER NOT NULL, request BLOB NOT NULL);
            CREATE INDEX frontier ON requests (host, rank);
            CREATE TABLE seen (id INTEGER PRIMARY KEY, hashes BLOB NOT NULL);
            CREATE TABLE details (id INTEGER PRIMARY KEY, hashes BLOB NOT NULL);
            CREATE TABLE items (id INTEGER PRIMARY KEY, type TEXT, item BLOB NOT NULL);
            CREATE TABLE held_items (id INTEGER PRIMARY KEY, page INTEGER NOT NULL, released INTEGER NOT NULL, type TEXT, item BLOB NOT NULL);
            CREATE INDEX held_by_page ON held_items (page, released);
            CREATE TABLE failures (
                page INTEGER PRIMARY KEY, kind TEXT NOT NULL, cause TEXT NOT NULL, message TEXT NOT NULL, url TEXT NOT NULL,
                referrer TEXT, taken INTEGER NOT NULL, host TEXT NOT NULL, rank INTEGER NOT NULL, request BLOB NOT NULL);
            CREATE TABLE kept_responses (page INTEGER PRIMARY KEY, response BLOB NOT NULL);
            """,
    ];

    public static int Version => Migrations.Length;

    /// <summary>Opens a store and hands it to its owner. One that is damaged or newer is refused untouched.</summary>
    public static T Open<T>(string path, bool toWrite, Func<Database, T> own)
    {
        RefuseForeignFile(path);
        Database? database = null;
        try
        {
            database = new Database(path, toWrite ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadOnly);
            var version = database.Scalar<long>("PRAGMA user_version");
            if (version > Version)
                throw Newer(path, version);
            if (
                toWrite
                && new FileInfo(path).Length <= LargestChecked
                && database.Scalar<string>("PRAGMA quick_check(1)") is not "ok" and var fault
            )
                throw Damaged(path, $"{fault?.Split('\n')[^1]}");
            if (toWrite)
                Migrate(database, version);
            return own(database);
        }
        catch (Exception error)
        {
            database?.Dispose();
            if (
                error
                is SqliteException { SqliteErrorCode: raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB or raw.SQLITE_ERROR }
                    or JsonException
                    or InvalidCastException
            )
                throw Damaged(path, error.Message);
            if (error is SqliteException)
                throw new UsageException($"The job store {path} cannot be opened: {error.Message}");
            throw;
        }
    }

    private static void Migrate(Database database, long version)
    {
        database.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;");
        for (; version < Version; version++)
            database.InTransaction(() =>
                database.Execute(
                    $"{Migrations[version]} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {version + 1};"
                )
            );
    }

    private static UsageException Damaged(string path, string cause) =>
        new($"The job store {path} is damaged ({cause}), and was left untouched. Restore it from a copy, or start a new job.");

    private static UsageException Newer(string path, long version) =>
        new(
            $"The job store {path} has format version {version}, and this SpiderHost reads up to {Version}. Upgrade SpiderHost to open it."
        );

    // The header is read first because SQLite may write to a file as it opens it.
    private static void RefuseForeignFile(string path)
    {
        if (!File.Exists(path))
            return;
        Span<byte> header = stackalloc byte[100];
        using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
        var length = RandomAccess.Read(file, header, 0);
        if (length == 0)
            return;
        if (length < header.Length || !header.StartsWith("SQLite format 3\0"u8))
            throw Damaged(path, "it is not a SQLite database");

        // A new store's header is blank until its log is first folded in.
        var isBlank = RandomAccess.GetLength(file) <= 4096;
        if (!isBlank && BinaryPrimitives.ReadInt32BigEndian(header[68..]) != ApplicationId)
            throw Damaged(path, "it is another program's database");
        if (BinaryPrimitives.ReadInt32BigEndian(header[60..]) is var version && version > Version)
            throw Newer(path, version);
    }
}
