using Npgsql;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.PostgreSql;

/// <summary>Turns a URL into the driver's settings. An option may have libpq's name or the driver's own.</summary>
internal static class PostgreSqlOptions
{
    private const int MaxTimeout = 1024;

    public static NpgsqlConnectionStringBuilder Of(DatabaseUrl url, string? password)
    {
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
        {
            if (ForDriver(name, value, settings) is var (driverName, driverValue))
                settings[driverName] = driverValue;
        }

        return settings;
    }

    /// <summary>Null for an option that changes nothing here.</summary>
    private static (string, object)? ForDriver(string name, string value, NpgsqlConnectionStringBuilder settings) =>
        name switch
        {
            "schema" or "search_path" or "currentSchema" => ("SearchPath", value),
            "user" => ("Username", value),
            "dbname" => ("Database", value),
            "connect_timeout" => ("Timeout", Math.Clamp(int.Parse(value, null), 0, MaxTimeout)),
            "application_name" => ("ApplicationName", value),
            "fallback_application_name" => ("ApplicationName", settings.ApplicationName ?? value),
            "channel_binding" => ("ChannelBinding", value),
            "require_auth" => ("RequireAuth", AuthMethods(value)),
            "gssencmode" => ("GssEncryptionMode", value),
            "krbsrvname" => ("KerberosServiceName", value),
            "sslmode" => ("SslMode", value.Replace("-", "")),
            "ssl" when value == "true" => ("SslMode", (SslMode)Math.Max((int)settings.SslMode, (int)SslMode.Require)),
            "sslrootcert" when value == "system" => ("SslMode", SslMode.VerifyFull),
            "sslrootcert" => ("RootCertificate", value),
            "sslcert" => ("SslCertificate", value),
            "keepalives" => ("TcpKeepAlive", value != "0"),
            "keepalives_idle" => ("TcpKeepAliveTime", value),
            "keepalives_interval" => ("TcpKeepAliveInterval", value),

            // The driver always speaks UTF-8, and a URL names one host, so there is none to choose.
            "client_encoding" or "target_session_attrs" or "load_balance_hosts" => null,
            "keepalives_count" or "tcp_user_timeout" or "sslcompression" or "sslsni" or "pgbouncer" => null,
            _ => (name, value),
        };

    private static string AuthMethods(string list) =>
        list.ToUpperInvariant()
            .Replace("SCRAM-SHA-256", "ScramSHA256")
            .Replace("PASSWORD", "Password")
            .Replace("NONE", "None");
}
