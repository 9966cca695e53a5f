using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace SpiderHost.Engine.Connections;

internal sealed class SqliteDialect : SqlDialect
{
    private const string Spare = "spiderhost_widened";

    public override string SerialType => "INTEGER PRIMARY KEY";

    public override string ColumnsQuery =>
        "SELECT name, type, pk = 1 AND upper(type) = 'INTEGER' FROM pragma_table_info(?1)";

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

    public override string Placeholder(int number) => $"?{number}";

    public override void Bind(DbParameter parameter, int number, object? value, ColumnKind kind)
    {
        base.Bind(parameter, number, value, kind);
        parameter.ParameterName = Placeholder(number);
        if (parameter.Value is decimal exact)
            parameter.Value = ColumnKinds.Of(exact) switch
            {
                ColumnKind.Integer => (long)exact,
                ColumnKind.Number => (double)exact,
                _ => (object)exact,
            };
    }

    // SQLite cannot change a column's type, so the column is made anew, at the end.
    public override IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to) =>
        [
            $"""
                SAVEPOINT widen;
                ALTER TABLE {table} ADD COLUMN {Spare} {TypeOf(to)};
                UPDATE {table} SET {Spare} = {(
                    from == ColumnKind.Boolean ? $"CASE {column} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END" : column
                )};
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
}
