using System.Data.Common;
using Microsoft.Data.Sqlite;
using SpiderHost.Items;

namespace SpiderHost.Engine.Connections;

internal sealed class SqliteDialect : SqlDialect
{
    private const string Spare = "spiderhost_widened";
    private const string NumberAsText = "spiderhost_text";
    private const int TooBig = 18;
    private const int Constraint = 19;
    private const int Mismatch = 20;

    public override string SerialType => "INTEGER PRIMARY KEY";

    public override string ColumnsQuery =>
        "SELECT name, type, pk = 1 AND upper(type) = 'INTEGER' FROM pragma_table_info(?1, ?2)";

    public override int MaxColumns => 2000;

    public override bool HasDefaultKeyword => false;

    // In JSON_TEXT, the word TEXT keeps SQLite from turning what looks like a number into one.
    public override string TypeOf(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Boolean => "BOOLEAN",
            ColumnKind.Integer => "INTEGER",
            ColumnKind.Number => "REAL",
            ColumnKind.Date => "DATE",
            ColumnKind.Json => "JSON_TEXT",
            _ => "TEXT",
        };

    public override string Placeholder(int number, SqlValue value = default) => $"?{number}";

    public override void Bind(DbParameter parameter, int number, SqlValue value)
    {
        base.Bind(parameter, number, value);
        parameter.ParameterName = Placeholder(number);
        if (parameter.Value is decimal exact)
            parameter.Value = ColumnKinds.Of(exact) switch
            {
                ColumnKind.Integer or ColumnKind.LongInteger => (long)exact,
                ColumnKind.Number => (double)exact,
                _ => (object)exact,
            };
    }

    public override string? RefusalIn(DbException error) =>
        error is SqliteException { SqliteErrorCode: TooBig or Constraint or Mismatch } ? error.Message : null;

    public override bool IsColumnNameTaken(DbException error) => error.Message.Contains("duplicate column name");

    // SQLite cannot change a column's type, so the column is made anew, at the end.
    public override IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to) =>
        [
            $"""
                SAVEPOINT widen;
                ALTER TABLE {table} ADD COLUMN {Spare} {TypeOf(to)};
                UPDATE {table} SET {Spare} = {Converted(column, from)};
                ALTER TABLE {table} DROP COLUMN {column};
                ALTER TABLE {table} RENAME COLUMN {Spare} TO {column};
                RELEASE widen
                """,
        ];

    protected override DbConnection CreateConnection(string target, string? password)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        return new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = target, Pooling = false }.ToString()
        );
    }

    // SQLite's own text for a number may have other digits than the item had.
    protected override void SetUp(DbConnection connection) =>
        ((SqliteConnection)connection).CreateFunction(NumberAsText, (object? value) =>
            value is double ? PlainValue.ToText(PlainValue.From(value)) : value
        );

    // These words in a type make SQLite keep a column's values as text.
    protected override bool HoldsText(SqlColumn column) =>
        base.HoldsText(column)
        || (column.UserType is { } type && (type.Contains("char") || type.Contains("text") || type.Contains("clob")));

    private static string Converted(string column, ColumnKind from) =>
        from switch
        {
            ColumnKind.Boolean => $"CASE {column} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END",
            ColumnKind.Number => $"{NumberAsText}({column})",
            _ => column,
        };
}
