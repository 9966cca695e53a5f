using System.Data.Common;
using System.Text.RegularExpressions;
using Npgsql;
using NpgsqlTypes;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;

namespace SpiderHost.Connectors.PostgreSql;

internal sealed partial class PostgreSqlDialect : SqlDialect
{
    private const string HashedSuffix = "_md5";
    private const string ValueForGeneratedColumn = "428C9";

    public override string SerialType => "bigserial PRIMARY KEY";

    public override string ColumnsQuery =>
        """
            SELECT attname::text, format_type(atttypid, atttypmod),
                pg_get_serial_sequence(attrelid::regclass::text, attname) IS NOT NULL
            FROM pg_attribute
            WHERE attrelid = to_regclass(concat(quote_ident($2) || '.', quote_ident($1)))
                AND attnum > 0 AND NOT attisdropped ORDER BY attnum
            """;

    public override int MaxColumns => 1600;

    public override string CheckConstraintsAtOnce => "SET CONSTRAINTS ALL IMMEDIATE";

    protected override string PasswordVariable => "PGPASSWORD";

    public override string TypeOf(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Boolean => "boolean",
            ColumnKind.Integer => "bigint",
            ColumnKind.Number => "numeric",
            ColumnKind.Date => "date",
            ColumnKind.Json => "jsonb",
            _ => "text",
        };

    public override ColumnKind KindFor(ColumnKind values) =>
        values == ColumnKind.LongNumber ? ColumnKind.Number : base.KindFor(values);

    public override string Fold(string name) =>
        string.Concat(name.Select(each => char.IsAsciiLetterUpper(each) ? char.ToLowerInvariant(each) : each));

    public override bool HasSchema(SqlSession sql, string schema) =>
        sql.Query("SELECT 1 FROM pg_namespace WHERE nspname = $1", new SqlValue(schema)).Count > 0;

    public override string Placeholder(int number, SqlValue value = default) => $"${number}";

    // Sent as text of no type, a value is read as whatever its column is. PostgreSQL holds no zero character.
    public override void Bind(DbParameter parameter, int number, SqlValue value)
    {
        ((NpgsqlParameter)parameter).NpgsqlDbType = NpgsqlDbType.Unknown;
        parameter.Value = (value.Value, value.Column?.UserType) switch
        {
            (null, _) => DBNull.Value,

            // PostgreSQL would drop the zone and keep the clock's time.
            (string text, "timestamp without time zone") when ZonedTime.ToUtc(text) is { } utc => utc,
            (string text, _) => text.Replace('\0', '\uFFFD'),
            (decimal whole, "smallint" or "integer" or "bigint") when decimal.IsInteger(whole) => PlainValue.ToText(
                decimal.Truncate(whole)
            ),
            _ => Escape()
                .Replace(PlainValue.ToText(value.Value), escape => escape.Length == 2 ? escape.Value : "\uFFFD"),
        };
    }

    // The second test lets the index be used.
    public override string Equal(SqlColumn column, object? value, SqlParameters values) =>
        HoldsText(column)
            ? $"{base.Equal(column, value, values)} AND {IndexPart(column)} = "
                + $"md5({values.Add(value, column)}::{TypeOf(column.Kind)}::text)"
            : base.Equal(column, value, values);

    // The classes are: bad data, a constraint, a view's check, a limit, and an error that a trigger raised.
    public override string? RefusalIn(DbException error) =>
        error switch
        {
            PostgresException fault when fault.MessageText.StartsWith("row is too big", StringComparison.Ordinal) =>
                $"{fault.MessageText}. {TooWideAdvice}",
            PostgresException fault when fault.SqlState[..2] is "22" or "23" or "44" or "54" or "P0" =>
                fault.MessageText,
            PostgresException { SqlState: ValueForGeneratedColumn } fault => fault.MessageText,
            _ => null,
        };

    public override bool IsColumnNameTaken(DbException error) => error.SqlState == PostgresErrorCodes.DuplicateColumn;

    // An index under the plain name is an earlier version's, which holds whole values and so refuses long ones.
    public override void CreateIndex(SqlSession sql, string index, SqlTableName table, IEnumerable<SqlColumn> columns)
    {
        base.CreateIndex(sql, index + HashedSuffix, table, columns);
        base.DropIndex(sql, index, table);
    }

    public override void DropIndex(SqlSession sql, string index, SqlTableName table)
    {
        base.DropIndex(sql, index + HashedSuffix, table);
        base.DropIndex(sql, index, table);
    }

    public override IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to) =>
        [$"ALTER TABLE {table} ALTER COLUMN {column} TYPE {TypeOf(to)} USING {column}::{TypeOf(to)}"];

    protected override DbConnection CreateConnection(string target, string? password) =>
        new NpgsqlConnection(PostgreSqlOptions.Of(DatabaseUrl.Parse(target), password).ConnectionString);

    // An entry of an index holds about 2,700 bytes, so text is indexed by its hash.
    protected override string IndexPart(SqlColumn column) =>
        HoldsText(column) ? $"md5({Quote(column.Name)}::text)" : Quote(column.Name);

    [GeneratedRegex(@"\\u0000|\\\\")]
    private static partial Regex Escape();
}
