using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Text;
using MySqlConnector;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;

namespace SpiderHost.Connectors.MySql;

/// <summary>MySQL and MariaDB.</summary>
internal sealed class MySqlDialect : SqlDialect
{
    // An index has room for the starts of this many text columns.
    private const int MaxIndexedColumns = 5;
    private const int BytesAroundValue = 32;
    private const int RowTooLarge = 1118;

    // Faults of a row's values that have no SQLSTATE to say so: a value that was cut, text in another character set,
    // a missing or wrong value, a missing partition, and a failed check.
    private static readonly int[] OtherRefusals = [1265, 1267, 1364, 1366, 1526, 3819, 3988];

    private int _maxPacket = int.MaxValue;

    public override string SerialType => "bigint AUTO_INCREMENT PRIMARY KEY";

    public override string ColumnsQuery =>
        """
            SELECT column_name, data_type, extra LIKE '%auto_increment%' FROM information_schema.columns
            WHERE table_name = ? AND table_schema = COALESCE(?, DATABASE()) ORDER BY ordinal_position
            """;

    public override int MaxColumns => 1017;

    public override int MaxStatementBytes => _maxPacket;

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

    public override bool HasSchema(SqlSession sql, string schema) =>
        sql.Query("SELECT 1 FROM information_schema.schemata WHERE schema_name = ?", new SqlValue(schema)).Count > 0;

    public override bool CanRollBack(SqlSession sql, SqlTableName table)
    {
        const string Query = """
            SELECT 1 FROM information_schema.tables JOIN information_schema.engines USING (engine)
            WHERE table_name = ? AND table_schema = COALESCE(?, DATABASE()) AND transactions = 'NO'
            """;
        return sql.Query(Query, new(table.Name), new(table.Schema)).Count == 0;
    }

    // A timestamp column reads a time as one in the session's zone.
    public override string Placeholder(int number, SqlValue value = default) =>
        value.Column?.UserType == "timestamp" && ZonedTime.ToUtc(value.Value) is not null
            ? "CONVERT_TZ(?, '+00:00', @@session.time_zone)"
            : "?";

    public override void Bind(DbParameter parameter, int number, SqlValue value) =>
        base.Bind(parameter, number, value with { Value = MySqlValues.For(value.Column, value.Value) });

    // Collations ignore spaces at the end, and most of them case and accents. The first test lets an index be used.
    public override string Equal(SqlColumn column, object? value, SqlParameters values)
    {
        var equal = base.Equal(column, value, values);
        if (!base.HoldsText(column) && !MySqlValues.IsText(column.UserType))
            return equal;

        // A char column does not keep spaces at the end.
        var text = values.Add(column.UserType == "char" ? PlainValue.ToText(value).TrimEnd(' ') : value, column);
        return $"{equal} AND CAST(CONVERT({Quote(column.Name)} USING utf8mb4) AS BINARY) = CAST({text} AS BINARY)";
    }

    // The driver writes values into the statement, with quotes and backslashes doubled.
    public override void CheckSize(DbCommand command)
    {
        static long SizeOf(string text) =>
            (long)Encoding.UTF8.GetByteCount(text) + text.AsSpan().Count('\'') + text.AsSpan().Count('\\');
        var values = command.Parameters.Cast<DbParameter>().Select(parameter => parameter.Value as string ?? "");
        var size = SizeOf(command.CommandText) + values.Sum(text => SizeOf(text) + BytesAroundValue);
        if (size >= _maxPacket)
            throw new RefusedException(
                $"It takes {size:N0} bytes, and the server's max_allowed_packet is {_maxPacket:N0}. Raise that."
            );
    }

    // The classes are: bad data, a constraint, a view's check, and an error that a trigger raised.
    public override string? RefusalIn(DbException error) =>
        error switch
        {
            MySqlException { Number: RowTooLarge } =>
                $"InnoDB's limit for a row is about 8,000 bytes, of which each text takes up to 40. {TooWideAdvice}",
            MySqlException fault
                when fault.SqlState?[..2] is "22" or "23" or "44" or "45" || OtherRefusals.Contains(fault.Number) =>
                fault.Message,
            _ => null,
        };

    public override bool IsColumnNameTaken(DbException error) =>
        error is MySqlException { ErrorCode: MySqlErrorCode.DuplicateFieldName or MySqlErrorCode.WrongColumnName };

    public override IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to) =>
        [
            $"ALTER TABLE {table} MODIFY {column} {TypeOf(to)}",
            .. from == ColumnKind.Boolean
                ? [$"UPDATE {table} SET {column} = CASE {column} WHEN '1' THEN 'true' WHEN '0' THEN 'false' END"]
                : Array.Empty<string>(),
        ];

    public override void CreateIndex(SqlSession sql, string index, SqlTableName table, IEnumerable<SqlColumn> columns)
    {
        try
        {
            var parts = columns.Take(MaxIndexedColumns).Select(IndexPart);
            sql.Execute($"CREATE INDEX {index} ON {Quote(table)} ({string.Join(", ", parts)})");
        }
        catch (MySqlException error) when (error.ErrorCode == MySqlErrorCode.DuplicateKeyName)
        {
            // MySQL has no IF NOT EXISTS for an index.
        }
    }

    public override void DropIndex(SqlSession sql, string index, SqlTableName table)
    {
        try
        {
            sql.Execute($"DROP INDEX {index} ON {Quote(table)}");
        }
        catch (MySqlException error) when (error.ErrorCode == MySqlErrorCode.CannotDropFieldOrKey)
        {
            // There is none.
        }
    }

    public override string Returning(string serial) => "; SELECT LAST_INSERT_ID()";

    protected override DbConnection CreateConnection(string target, string? password) =>
        new MySqlConnection(MySqlOptions.Of(DatabaseUrl.Parse(target), password).ConnectionString);

    protected override void SetUp(DbConnection connection)
    {
        using var command = connection.CreateCommand();
        command.CommandText = "SELECT @@max_allowed_packet";
        _maxPacket = Convert.ToInt32(command.ExecuteScalar(), CultureInfo.InvariantCulture);

        // A crawl may be silent for long. InnoDB's strict mode refuses a table whose longest possible row is too long.
        foreach (var setting in new[] { "wait_timeout = 28800", "innodb_strict_mode = OFF" })
        {
            try
            {
                command.CommandText = $"SET SESSION {setting}";
                command.ExecuteNonQuery();
            }
            catch (MySqlException) when (connection.State == ConnectionState.Open)
            {
                // Not every server lets a user set these, and most crawls need neither.
            }
        }
    }

    // MySQL indexes only the start of a text column, and must be told how much.
    protected override string IndexPart(SqlColumn column) =>
        base.HoldsText(column) ? $"{Quote(column.Name)}(150)" : Quote(column.Name);

    protected override bool HoldsText(SqlColumn column) =>
        base.HoldsText(column) || MySqlValues.IsTextOrBytes(column.UserType);
}
