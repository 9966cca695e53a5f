using SQLitePCL;

namespace SpiderHost.Shared.Sqlite;

/// <summary>
/// A SQLite connection that prepares each statement once. Parameters are ?1, ?2 and so on. It is not thread-safe. It
/// calls SQLite directly, because the ADO.NET layer costs more than the small statements of a commit do.
/// </summary>
internal sealed class Database : IDisposable
{
    private const int BusyMilliseconds = 30_000;

    private readonly sqlite3 _connection;
    private readonly Dictionary<string, Statement> _statements = [];

    static Database() => Batteries_V2.Init();

    public Database(string path, bool toWrite)
    {
        var flags = toWrite ? raw.SQLITE_OPEN_READWRITE | raw.SQLITE_OPEN_CREATE : raw.SQLITE_OPEN_READONLY;
        var code = raw.sqlite3_open_v2(path, out _connection, flags, vfs: null);
        if (code != raw.SQLITE_OK)
        {
            using (_connection)
                Statement.Throw(code, _connection);
        }

        raw.sqlite3_busy_timeout(_connection, BusyMilliseconds);
    }

    /// <summary>Runs one statement, or several that are parted by semicolons.</summary>
    public void Execute(string sql, params ReadOnlySpan<object?> values)
    {
        while (sql.Length > 0)
        {
            var statement = Bind(sql, values);
            statement.Step();
            statement.Finish();
            sql = statement.Rest;
        }
    }

    public T? Scalar<T>(string sql, params ReadOnlySpan<object?> values)
    {
        var statement = Bind(sql, values);
        var first = statement.Step() ? statement[0] : null;
        statement.Finish();
        return first is T value ? value : default;
    }

    public IEnumerable<T> Query<T>(string sql, Func<Statement, T> read, params object?[] values)
    {
        var statement = Bind(sql, values);
        try
        {
            while (statement.Step())
                yield return read(statement);
        }
        finally
        {
            statement.Finish();
        }
    }

    public void InTransaction(Action work)
    {
        Execute("BEGIN IMMEDIATE");
        try
        {
            work();
            Execute("COMMIT");
        }
        catch when (raw.sqlite3_get_autocommit(_connection) == 0)
        {
            // After some errors, such as a full disk, SQLite has rolled back already.
            Execute("ROLLBACK");
            throw;
        }
    }

    public void Dispose()
    {
        foreach (var statement in _statements.Values)
            statement.Dispose();
        _connection.Dispose();
    }

    private Statement Bind(string sql, ReadOnlySpan<object?> values)
    {
        if (!_statements.TryGetValue(sql, out var statement))
            _statements[sql] = statement = new Statement(_connection, sql);
        statement.Bind(values);
        return statement;
    }
}
