using System.Data.Common;
using MySqlConnector;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.MySql;

/// <summary>MySQL and MariaDB.</summary>
internal sealed class MySqlDialect : SqlDialect
{
    public override string SerialType => "bigint AUTO_INCREMENT PRIMARY KEY";

    public override string ColumnsQuery =>
        """
            SELECT column_name, data_type, extra LIKE '%auto_increment%' FROM information_schema.columns
            WHERE table_schema = DATABASE() AND table_name = ? ORDER BY ordinal_position
            """;

    // The usual collation would take the keys "a" and "Á" for one.
    public override string TableOptions => " ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin";

    public override string EmptyRow => "() VALUES ()";

    protected override string PasswordVariable => "MYSQL_PWD";

    // MariaDB's JSON is longtext with a check that cannot be told from outside, so JSON is kept as text.
    public override string TypeOf(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Boolean => "tinyint",
            ColumnKind.Integer => "bigint",
            ColumnKind.Number => "double",
            ColumnKind.Date => "date",
            _ => "longtext",
        };

    public override string Quote(string name) => $"`{name.Replace("`", "``")}`";

    public override string Placeholder(int number) => "?";

    public override IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to) =>
        [
            $"ALTER TABLE {table} MODIFY {column} {TypeOf(to)}",
            .. from == ColumnKind.Boolean
                ? [$"UPDATE {table} SET {column} = CASE {column} WHEN '1' THEN 'true' WHEN '0' THEN 'false' END"]
                : Array.Empty<string>(),
        ];

    public override void CreateIndex(
        SqlSession sql,
        string index,
        string table,
        IEnumerable<(string Column, ColumnKind Kind)> columns
    )
    {
        try
        {
            // Text can be indexed only by its start.
            sql.Execute($"CREATE INDEX {index} ON {table} " + $"({string.Join(", ", columns.Select(IndexPart))})");
        }
        catch (MySqlException error) when (error.ErrorCode == MySqlErrorCode.DuplicateKeyName)
        {
            // MySQL has no IF NOT EXISTS for an index.
        }
    }

    // MySQL indexes only the start of a text column, and must be told how much.
    private static string IndexPart((string Column, ColumnKind Kind) part) =>
        part.Kind >= ColumnKind.Json ? $"{part.Column}(150)" : part.Column;

    public override void DropIndex(SqlSession sql, string index, string table)
    {
        try
        {
            sql.Execute($"DROP INDEX {index} ON {table}");
        }
        catch (MySqlException error) when (error.ErrorCode == MySqlErrorCode.CannotDropFieldOrKey)
        {
            // There is none.
        }
    }

    public override string Returning(string serial) => "; SELECT LAST_INSERT_ID()";

    protected override DbConnection CreateConnection(string target, string? password)
    {
        var url = DatabaseUrl.Parse(target);
        var settings = new MySqlConnectionStringBuilder
        {
            Server = url.Host,
            Port = (uint)(url.Port ?? 3306),
            Database = url.Database,
            UserID = url.User ?? Environment.UserName,
            Password = password ?? "",
            Pooling = false,
        };
        foreach (var (name, value) in url.Options)
            settings[name] = value;
        return new MySqlConnection(settings.ConnectionString);
    }
}
