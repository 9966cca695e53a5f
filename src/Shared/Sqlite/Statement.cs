using System.Runtime.CompilerServices;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SpiderHost.Shared.Sqlite;

/// <summary>A prepared SQLite statement, and the row that it has reached.</summary>
internal sealed class Statement : IDisposable
{
    private readonly sqlite3 _connection;
    private readonly sqlite3_stmt _handle;
    private readonly int _parameterCount;

    /// <summary>Prepares the first statement in the text.</summary>
    public Statement(sqlite3 connection, string sql)
    {
        _connection = connection;
        Check(raw.sqlite3_prepare_v2(connection, sql, out _handle, out var rest));
        Rest = rest.Trim();
        _parameterCount = raw.sqlite3_bind_parameter_count(_handle);
    }

    /// <summary>The statements that follow this one.</summary>
    public string Rest { get; }

    /// <summary>A column as a long, a double, a string, bytes or null.</summary>
    public object? this[int column] =>
        raw.sqlite3_column_type(_handle, column) switch
        {
            raw.SQLITE_INTEGER => raw.sqlite3_column_int64(_handle, column),
            raw.SQLITE_FLOAT => raw.sqlite3_column_double(_handle, column),
            raw.SQLITE_TEXT => raw.sqlite3_column_text(_handle, column).utf8_to_string(),
            raw.SQLITE_BLOB => raw.sqlite3_column_blob(_handle, column).ToArray(),
            _ => null,
        };

    // Kept apart, so that the exception's libraries are loaded only for an error.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Throw(int code, sqlite3 connection) => SqliteException.ThrowExceptionForRC(code, connection);

    // SQLite would convert a value of another type, even NULL, and so hide a damaged file.
    public long GetInt64(int column) =>
        raw.sqlite3_column_type(_handle, column) == raw.SQLITE_INTEGER
            ? raw.sqlite3_column_int64(_handle, column)
            : throw NotOfType("a whole number");

    public bool GetBoolean(int column) => GetInt64(column) != 0;

    public string GetString(int column) => this[column] as string ?? throw NotOfType("text");

    public byte[] GetBytes(int column) => this[column] as byte[] ?? throw NotOfType("a blob");

    public void Bind(ReadOnlySpan<object?> values)
    {
        for (var number = 1; number <= _parameterCount; number++)
        {
            Check(
                values[number - 1] switch
                {
                    null => raw.sqlite3_bind_null(_handle, number),
                    long whole => raw.sqlite3_bind_int64(_handle, number, whole),
                    int whole => raw.sqlite3_bind_int64(_handle, number, whole),
                    bool truth => raw.sqlite3_bind_int64(_handle, number, truth ? 1 : 0),
                    string text => raw.sqlite3_bind_text(_handle, number, text),
                    byte[] bytes => raw.sqlite3_bind_blob(_handle, number, bytes),
                    var other => throw new ArgumentException(
                        $"SQLite takes no {other.GetType().Name}.",
                        nameof(values)
                    ),
                }
            );
        }
    }

    /// <summary>Goes to the next row. False if there is none.</summary>
    public bool Step()
    {
        var code = raw.sqlite3_step(_handle);
        if (code is not (raw.SQLITE_ROW or raw.SQLITE_DONE))
        {
            Finish();
            Throw(code, _connection);
        }

        return code == raw.SQLITE_ROW;
    }

    /// <summary>Frees its locks, and makes it ready to run again.</summary>
    public void Finish() => raw.sqlite3_reset(_handle);

    public void Dispose() => _handle.Dispose();

    private static InvalidCastException NotOfType(string type) => new($"A value is not {type}.");

    private void Check(int code)
    {
        if (code != raw.SQLITE_OK)
            Throw(code, _connection);
    }
}
