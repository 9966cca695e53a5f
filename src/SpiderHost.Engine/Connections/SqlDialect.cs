using System.Data.Common;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Connections;

/// <summary>
/// What differs between databases. Names reach SQL only through <see cref="Quote"/>, and values only as parameters.
/// </summary>
internal abstract class SqlDialect
{
    /// <summary>The definition of a key column that counts up by itself.</summary>
    public abstract string SerialType { get; }

    /// <summary>
    /// A query that takes a table's name, and gives each column's name, its type, and whether it is the serial key.
    /// </summary>
    public abstract string ColumnsQuery { get; }

    public virtual string TableOptions => "";

    /// <summary>What follows INSERT INTO and a table, for a row with no values.</summary>
    public virtual string EmptyRow => "DEFAULT VALUES";

    /// <summary>The variable that may hold the password, as the database's own client reads it.</summary>
    protected virtual string? PasswordVariable => null;

    public static SqlDialect For(OutputTarget target, ConnectorSet others) =>
        target.Format == "sqlite"
            ? new SqliteDialect()
            : others.Database(target.Format) ?? throw target.UnknownFormat();

    public DbConnection Open(OutputTarget target, Secrets secrets)
    {
        var password = target.Password ?? (PasswordVariable is null ? null : secrets.Find(PasswordVariable));
        secrets.Protect("password", password ?? "");
        DbConnection? connection = null;
        try
        {
            (connection = CreateConnection(target.Path, password)).Open();
            return connection;
        }
        catch (Exception error)
        {
            connection?.Dispose();
            if (error is ArgumentException or KeyNotFoundException or FormatException)
                throw new UsageException($"An option of {target} is not understood: {error.Message}");
            if (
                error is not DbException { IsTransient: true }
                && PasswordVariable is not null
                && password is null
                && error.Message.Contains("password", StringComparison.OrdinalIgnoreCase)
            )
                throw new UsageException(
                    $"Cannot open {target}: {error.Message} Put the password in {PasswordVariable}, "
                        + "in the environment or in .env."
                );
            if (error is System.Net.Sockets.SocketException)
                throw new IOException(error.Message, error);
            throw;
        }
    }

    public abstract string TypeOf(ColumnKind kind);

    public virtual string Quote(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    /// <summary>How the nth parameter, from 1, is written.</summary>
    public abstract string Placeholder(int number);

    /// <summary>A value for a column of a kind; Unknown stands for a type that the user chose.</summary>
    public virtual void Bind(DbParameter parameter, int number, object? value, ColumnKind kind) =>
        parameter.Value = (value, kind) switch
        {
            (null, _) => DBNull.Value,
            (bool or decimal or double, not (ColumnKind.Text or ColumnKind.Json)) => value,
            _ => PlainValue.ToText(value),
        };

    /// <summary>The statements that change a column's type and keep its values. The names come quoted.</summary>
    public abstract IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to);

    public virtual void CreateIndex(
        SqlSession sql,
        string index,
        string table,
        IEnumerable<(string Column, ColumnKind Kind)> columns
    ) =>
        sql.Execute(
            $"CREATE INDEX IF NOT EXISTS {index} ON {table} ({string.Join(", ", columns.Select(each => each.Column))})"
        );

    public virtual void DropIndex(SqlSession sql, string index, string table) =>
        sql.Execute($"DROP INDEX IF EXISTS {index}");

    /// <summary>What follows an INSERT to make it give the new row's serial key.</summary>
    public virtual string Returning(string serial) => $" RETURNING {serial}";

    protected abstract DbConnection CreateConnection(string target, string? password);
}
