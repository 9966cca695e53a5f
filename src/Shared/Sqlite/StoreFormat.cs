using System.Buffers.Binary;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SpiderHost.Shared.Sqlite;

/// <summary>
/// A kind of SQLite file, with its version. A change to one is a new migration; old ones are never edited.
/// </summary>
/// <param name="name">What messages call such a file.</param>
/// <param name="applicationId">Tells it from other programs' databases.</param>
/// <param name="migrations">Entry n takes a file from version n to version n + 1.</param>
internal sealed class StoreFormat(string name, int applicationId, string[] migrations)
{
    // Checking a larger file's integrity would make each resume slow. Damage in one stops the job when it is read.
    private const long MaxCheckedBytes = 128 << 20;

    public int Version => migrations.Length;

    /// <summary>
    /// Opens a file and wraps its connection. A damaged or newer file is refused, and left untouched.
    /// </summary>
    public T Open<T>(string path, bool toWrite, Func<Database, T> wrap)
    {
        Database? database = null;
        try
        {
            ValidateHeader(path);
            database = new Database(path, toWrite);
            var version = database.Scalar<long>("PRAGMA user_version");
            if (version > Version)
                throw Newer(path, version);
            if (
                toWrite
                && new FileInfo(path).Length <= MaxCheckedBytes
                && database.Scalar<string>("PRAGMA quick_check(1)") is not "ok" and var fault
            )
                throw Damaged(path, $"{fault?.Split('\n')[^1]}");
            if (toWrite)
                Migrate(database, version);
            return wrap(database);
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
            if (error is SqliteException or FileNotFoundException or DirectoryNotFoundException)
                throw new UsageException($"The {name} {path} cannot be opened: {error.Message}");
            throw;
        }
    }

    private void Migrate(Database database, long version)
    {
        // Tables grow at their ends, so a cache of 512 KB holds all that a commit touches.
        database.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -512;");
        for (; version < Version; version++)
            database.InTransaction(() =>
                database.Execute(
                    $"{migrations[version]} PRAGMA application_id = {applicationId}; "
                        + $"PRAGMA user_version = {version + 1};"
                )
            );
    }

    private UsageException Damaged(string path, string cause) =>
        new(
            $"The {name} {path} is damaged ({cause}), and was left untouched. Restore it from a copy, or start afresh."
        );

    private UsageException Newer(string path, long version) =>
        new(
            $"The {name} {path} has format version {version}, and this SpiderHost reads up to {Version}. "
                + "Upgrade SpiderHost to open it."
        );

    // The header is read first because SQLite may write to a file as it opens it.
    private void ValidateHeader(string path)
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

        // A new store has no application id in its header until the first WAL checkpoint.
        var isBlank = RandomAccess.GetLength(file) <= 4096;
        if (!isBlank && BinaryPrimitives.ReadInt32BigEndian(header[68..]) != applicationId)
            throw Damaged(path, "it is another program's database");
        if (BinaryPrimitives.ReadInt32BigEndian(header[60..]) is var version && version > Version)
            throw Newer(path, version);
    }
}
