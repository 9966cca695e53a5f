using MySqlConnector;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.MySql;

/// <summary>Turns a URL into the driver's settings. An option may have MySQL's name or the driver's own.</summary>
internal static class MySqlOptions
{
    private const int UsualPort = 3306;

    public static MySqlConnectionStringBuilder Of(DatabaseUrl url, string? password)
    {
        var settings = new MySqlConnectionStringBuilder
        {
            Server = url.Host,
            Port = (uint)(url.Port ?? UsualPort),
            Database = url.Database,
            UserID = url.User ?? Environment.UserName,
            Password = password ?? "",
            Pooling = false,
        };

        // The mode goes last, so that ssl=true cannot weaken it.
        foreach (var (name, value) in url.Options.OrderBy(option => Folded(option.Key) == "sslmode"))
        {
            if (ForDriver(name, value) is var (driverName, driverValue))
                settings[driverName] = driverValue;
        }

        return settings;
    }

    /// <summary>Null for an option that changes nothing here.</summary>
    private static (string, object)? ForDriver(string name, string value) =>
        Folded(name) switch
        {
            "sslmode" or "ssl" or "usessl" or "tls" => ("SslMode", SslModeOf(name, value)),
            "sslca" or "sslrootcert" => ("SslCa", value),
            "sslcert" => ("SslCert", value),
            "sslkey" => ("SslKey", value),
            "tlsversion" or "tlsversions" => ("TlsVersion", value.Trim('[', ']')),
            "connecttimeout" => ("ConnectionTimeout", value),
            "applicationname" or "programname" => ("ApplicationName", value),
            "getserverpublickey" => ("AllowPublicKeyRetrieval", value),

            // The driver always speaks utf8mb4.
            "charset" or "defaultcharacterset" or "characterencoding" => null,
            _ => (name, value),
        };

    // The manual uses PostgreSQL's words for both databases.
    private static MySqlSslMode SslModeOf(string name, string value) =>
        Folded(value) switch
        {
            "disabled" or "disable" or "none" or "false" or "0" => MySqlSslMode.None,
            "preferred" or "prefer" or "allow" => MySqlSslMode.Preferred,
            "required" or "require" or "true" or "1" => MySqlSslMode.Required,
            "verifyca" => MySqlSslMode.VerifyCA,
            "verifyidentity" or "verifyfull" => MySqlSslMode.VerifyFull,
            _ => throw new FormatException(
                $"{name}={value}. Give DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY."
            ),
        };

    private static string Folded(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
