using System.Data.Common;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Connections;

/// <summary>
/// What differs between databases. Names reach SQL only through <see cref="Quote(string)"/>, and values only as
/// parameters.
/// </summary>
internal abstract class SqlDialect
{
    public const string TooWideAdvice =
        "Choose fields with ?fields=, gather them in one field as an object, or write to a .jsonl file.";

    /// <summary>The definition of a key column that counts up by itself.</summary>
    public abstract string SerialType { get; }

    /// <summary>
    /// A query that takes a table's name and its schema or null, for <see cref="SqlSession.ColumnsOf"/>.
    /// </summary>
    public abstract string ColumnsQuery { get; }

    public abstract int MaxColumns { get; }

    public virtual int MaxStatementBytes => int.MaxValue;

    /// <summary>Whether DEFAULT may stand for a value of an INSERT.</summary>
    public virtual bool HasDefaultKeyword => true;

    /// <summary>A statement after which a transaction's deferred constraints are checked with each row.</summary>
    public virtual string? CheckConstraintsAtOnce => null;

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
            SetUp(connection);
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

    public string Quote(SqlTableName table) =>
        table.Schema is null ? Quote(table.Name) : $"{Quote(table.Schema)}.{Quote(table.Name)}";

    /// <summary>The name that the database takes a name without quotes for.</summary>
    public virtual string Fold(string name) => name;

    public virtual bool HasSchema(SqlSession sql, string schema) => false;

    /// <inheritdoc cref="SqlSession.CanRollBack"/>
    public virtual bool CanRollBack(SqlSession sql, SqlTableName table) => true;

    /// <summary>The kind of column that holds such values in this database.</summary>
    public virtual ColumnKind KindFor(ColumnKind values) =>
        values switch
        {
            ColumnKind.LongInteger => ColumnKind.Integer,
            ColumnKind.LongNumber => ColumnKind.Text,
            _ => values,
        };

    /// <summary>How the nth parameter, from 1, is written.</summary>
    public abstract string Placeholder(int number, SqlValue value = default);

    public virtual void Bind(DbParameter parameter, int number, SqlValue value) =>
        parameter.Value = value.Value switch
        {
            null => DBNull.Value,
            bool or decimal or double when value.Column is null || !HoldsText(value.Column) => value.Value,
            _ => PlainValue.ToText(value.Value),
        };

    /// <summary>The test that a column has just this value.</summary>
    public virtual string Equal(SqlColumn column, object? value, SqlParameters values) =>
        $"{Quote(column.Name)} = {values.Add(value, column)}";

    /// <summary>Throws <see cref="RefusedException"/> for a statement that the server would hang up on.</summary>
    public virtual void CheckSize(DbCommand command) { }

    /// <summary>The reason, if the fault lies with a row's values and not with the table or the server.</summary>
    public abstract string? RefusalIn(DbException error);

    public abstract bool IsColumnNameTaken(DbException error);

    /// <summary>The statements that change a column's type and keep its values. The names come quoted.</summary>
    public abstract IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to);

    public virtual void CreateIndex(SqlSession sql, string index, SqlTableName table, IEnumerable<SqlColumn> columns) =>
        sql.Execute(
            $"CREATE INDEX IF NOT EXISTS {index} ON {Quote(table)} ({string.Join(", ", columns.Select(IndexPart))})"
        );

    public virtual void DropIndex(SqlSession sql, string index, SqlTableName table) =>
        sql.Execute($"DROP INDEX IF EXISTS {Quote(table with { Name = index })}");

    /// <summary>What follows an INSERT to make it give the new row's serial key.</summary>
    public virtual string Returning(string serial) => $" RETURNING {serial}";

    protected abstract DbConnection CreateConnection(string target, string? password);

    /// <summary>Prepares a connection that has just been opened.</summary>
    protected virtual void SetUp(DbConnection connection) { }

    protected virtual string IndexPart(SqlColumn column) => Quote(column.Name);

    protected virtual bool HoldsText(SqlColumn column) => column.Kind is ColumnKind.Text or ColumnKind.Json;
}
