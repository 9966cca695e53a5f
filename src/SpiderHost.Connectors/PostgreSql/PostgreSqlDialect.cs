using System.Data.Common;
using System.Text.RegularExpressions;
using Npgsql;
using NpgsqlTypes;
using SpiderHost.Engine.Connections;
using SpiderHost.Items;

namespace SpiderHost.Connectors.PostgreSql;

internal sealed partial class PostgreSqlDialect : SqlDialect
{
    public override string SerialType => "bigserial PRIMARY KEY";

    public override string ColumnsQuery =>
        """
            SELECT attname::text, format_type(atttypid, atttypmod),
                pg_get_serial_sequence(attrelid::regclass::text, attname) IS NOT NULL
            FROM pg_attribute
            WHERE attrelid = to_regclass(quote_ident($1)) AND attnum > 0 AND NOT attisdropped ORDER BY attnum
            """;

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

    public override string Placeholder(int number) => $"${number}";

    // Sent as text of no type, a value is read as whatever its column is. PostgreSQL holds no zero character.
    public override void Bind(DbParameter parameter, int number, object? value, ColumnKind kind)
    {
        ((NpgsqlParameter)parameter).NpgsqlDbType = NpgsqlDbType.Unknown;
        parameter.Value = value switch
        {
            null => DBNull.Value,
            string text => text.Replace('\0', '\uFFFD'),
            _ => Escape().Replace(PlainValue.ToText(value), escape => escape.Length == 2 ? escape.Value : "\uFFFD"),
        };
    }

    public override IEnumerable<string> Widen(string table, string column, ColumnKind from, ColumnKind to) =>
        [$"ALTER TABLE {table} ALTER COLUMN {column} TYPE {TypeOf(to)} USING {column}::{TypeOf(to)}"];

    protected override DbConnection CreateConnection(string target, string? password)
    {
        var url = DatabaseUrl.Parse(target);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.Host,
            Port = url.Port ?? NpgsqlConnection.DefaultPort,
            Database = url.Database,
            Username = url.User,
            Password = password,
            Pooling = false,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var (name, value) in url.Options)
            settings[DriverNameOf(name)] = name == "sslmode" ? value.Replace("-", "") : value;
        return new NpgsqlConnection(settings.ConnectionString);
    }

    private static string DriverNameOf(string option) =>
        option switch
        {
            "schema" => "SearchPath",
            "sslrootcert" => "RootCertificate",
            _ => option,
        };

    [GeneratedRegex(@"\\u0000|\\\\")]
    private static partial Regex Escape();
}
