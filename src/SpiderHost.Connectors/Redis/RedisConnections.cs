using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>Connects to the Redis that a URL names, or tells the user why that cannot be done.</summary>
internal static class RedisConnections
{
    private const int UsualPort = 6379;

    public static ConnectionMultiplexer Open(QueueUrl url, Secrets secrets, int database)
    {
        var shown = string.Join(',', url.Hosts);
        var options = new ConfigurationOptions
        {
            User = url.User.Length == 0 ? null : url.User,
            Password = url.Password("REDIS_PASSWORD", secrets),
            DefaultDatabase = database,
            Ssl = url.UsesTls,
            ConnectRetry = 1,
            ConnectTimeout = 10_000,
            SyncTimeout = 30_000,
            AsyncTimeout = 30_000,
            BacklogPolicy = BacklogPolicy.FailFast,
            ReconnectRetryPolicy = new LinearRetry(500),
            IncludeDetailInExceptions = false,

            // These are a key and a channel of the client's own, which a limited user may not touch.
            TieBreaker = "",
            ConfigurationChannel = "",
        };
        try
        {
            foreach (var host in url.Hosts)
                options.EndPoints.Add(host.LastIndexOf(':') > host.LastIndexOf(']') ? host : $"{host}:{UsualPort}");
            if (url.Options.GetValueOrDefault("cacert") is { } issuers)
                options.CertificateValidation += new TrustedIssuers(issuers).Accepts;
            var connection = ConnectionMultiplexer.Connect(options);

            // A wrong password or database shows only at the first command.
            MayUse(connection.GetDatabase(), "spiderhost:probe");
            return connection;
        }
        catch (RedisCommandException)
        {
            throw new UsageException(
                $"Redis at {shown} has no database {database}. Give a lower number; a cluster has only 0."
            );
        }
        catch (Exception error)
            when (error
                    is RedisException
                        or RedisTimeoutException
                        or ArgumentException
                        or System.Security.Cryptography.CryptographicException
            )
        {
            var advice =
                error.ToString().Contains("AUTH", StringComparison.Ordinal) || error.ToString().Contains("WRONGPASS")
                    ? "It refused the password: give that in REDIS_PASSWORD or in the URL."
                    : "Check that it runs there, and whether it wants TLS (rediss://). "
                        + $"{error.GetBaseException().Message.Split(". ")[0]}";
            throw new UsageException($"Cannot connect to Redis at {shown}. {advice}");
        }
    }

    /// <summary>False if the user's access rules do not cover the key.</summary>
    public static bool MayUse(IDatabase redis, string key)
    {
        try
        {
            redis.KeyExists(key);
            return true;
        }
        catch (RedisServerException error) when (error.Message.StartsWith("NOPERM", StringComparison.Ordinal))
        {
            return false;
        }
    }
}
