using System.Data.Common;

namespace SpiderHost.Engine.Connections;

/// <summary>An open connection, with its dialect and its current transaction.</summary>
internal sealed class SqlSession(SqlDialect dialect, DbConnection connection) : IDisposable
{
    // Changing a column of a large table takes a while.
    private const int TimeoutInSeconds = 600;

    private DbTransaction? _transaction;

    public SqlDialect Dialect => dialect;

    public bool IsOpen => connection.State == System.Data.ConnectionState.Open;

    /// <summary>False if the table that is written to keeps the rows of a statement that failed.</summary>
    public bool CanRollBack { get; set; } = true;

    /// <summary>Each column's name, its type, and whether it is the serial key. Empty if there is no table.</summary>
    public List<object[]> ColumnsOf(SqlTableName table) =>
        Query(dialect.ColumnsQuery, new(table.Name), new(table.Schema));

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

    /// <summary>Commits if the work returns true. The work may run twice.</summary>
    public bool InTransaction(Func<bool> work)
    {
        try
        {
            return Commit(work);
        }
        catch (DbException error)
            when (IsOpen && dialect.CheckConstraintsAtOnce is { } check && dialect.RefusalIn(error) is not null)
        {
            // A deferred constraint fails at the commit, which does not tell the row.
            return Commit(() =>
            {
                Execute(check);
                return work();
            });
        }
    }

    /// <summary>
    /// Null if the work was done. If the database refused its values, undoes it and gives the reason.
    /// </summary>
    public string? Attempt(Action work)
    {
        string? reason = null;
        ExecuteInTransaction("SAVEPOINT attempt");
        try
        {
            work();
        }
        catch (Exception error) when (IsOpen && ReasonOf(error) is { } refusal)
        {
            reason = refusal;
            ExecuteInTransaction("ROLLBACK TO SAVEPOINT attempt");
        }

        ExecuteInTransaction("RELEASE SAVEPOINT attempt");
        return reason;
    }

    /// <summary>Writes the rows in their order, and gives those that are refused, which are found by halving.</summary>
    public List<(T Row, string Reason)> WriteAccepted<T>(List<T> rows, Action<List<T>> write)
    {
        if (rows.Count == 1)
            return Attempt(() => write(rows)) is { } reason ? [(rows[0], reason)] : [];
        if (rows.Count == 0 || (CanRollBack && Attempt(() => write(rows)) is null))
            return [];
        var half = rows.Count / 2;
        return [.. WriteAccepted(rows[..half], write), .. WriteAccepted(rows[half..], write)];
    }

    public void Dispose() => connection.Dispose();

    private bool Commit(Func<bool> work)
    {
        using var transaction = _transaction = connection.BeginTransaction();
        try
        {
            if (!work())
                return false;
            transaction.Commit();
            return true;
        }
        finally
        {
            _transaction = null;
        }
    }

    private void ExecuteInTransaction(string sql)
    {
        if (_transaction is not null)
            Execute(sql);
    }

    private string? ReasonOf(Exception error) =>
        error is DbException fault ? dialect.RefusalIn(fault) : (error as RefusedException)?.Message;

    private DbCommand Command(string sql, IEnumerable<SqlValue> values)
    {
        var command = connection.CreateCommand();
        (command.CommandText, command.Transaction, command.CommandTimeout) = (sql, _transaction, TimeoutInSeconds);
        foreach (var value in values)
        {
            var parameter = command.CreateParameter();
            dialect.Bind(parameter, command.Parameters.Count + 1, value);
            command.Parameters.Add(parameter);
        }
        dialect.CheckSize(command);
        return command;
    }
}
