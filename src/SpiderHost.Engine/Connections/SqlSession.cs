using System.Data.Common;

namespace SpiderHost.Engine.Connections;

/// <summary>A value on its way into a column of some kind.</summary>
internal readonly record struct SqlValue(object? Value, ColumnKind Kind = ColumnKind.Unknown);

/// <summary>An open connection, with its dialect and its current transaction.</summary>
internal sealed class SqlSession(SqlDialect dialect, DbConnection connection) : IDisposable
{
    // Changing a column of a large table takes a while.
    private const int TimeoutInSeconds = 600;

    private DbTransaction? _transaction;

    public SqlDialect Dialect => dialect;

    public bool IsOpen => connection.State == System.Data.ConnectionState.Open;

    public int Execute(string sql, params IEnumerable<SqlValue> values)
    {
        using var command = Command(sql, values);
        return command.ExecuteNonQuery();
    }

    public List<object[]> Query(string sql, params IEnumerable<SqlValue> values)
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        var rows = new List<object[]>();
        while (reader.Read())
        {
            rows.Add(new object[reader.FieldCount]);
            reader.GetValues(rows[^1]);
        }
        return rows;
    }

    /// <summary>Commits if the work returns true.</summary>
    public void InTransaction(Func<bool> work)
    {
        using var transaction = _transaction = connection.BeginTransaction();
        try
        {
            if (work())
                transaction.Commit();
        }
        finally
        {
            _transaction = null;
        }
    }

    public void Dispose() => connection.Dispose();

    private DbCommand Command(string sql, IEnumerable<SqlValue> values)
    {
        var command = connection.CreateCommand();
        (command.CommandText, command.Transaction, command.CommandTimeout) = (sql, _transaction, TimeoutInSeconds);
        foreach (var (value, kind) in values)
        {
            var parameter = command.CreateParameter();
            dialect.Bind(parameter, command.Parameters.Count + 1, value, kind);
            command.Parameters.Add(parameter);
        }
        return command;
    }
}
