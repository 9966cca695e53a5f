using SpiderHost.Connectors.Kafka;
using SpiderHost.Connectors.MySql;
using SpiderHost.Connectors.PostgreSql;
using SpiderHost.Connectors.Redis;
using SpiderHost.Connectors.S3;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Connectors;

internal static class BuiltInConnectors
{
    public static ConnectorSet All { get; } =
        new()
        {
            Database = scheme =>
                scheme switch
                {
                    "postgres" => new PostgreSqlDialect(),
                    "mysql" => new MySqlDialect(),
                    _ => null,
                },
            Queue = scheme =>
                scheme switch
                {
                    "redis" or "rediss" => new RedisQueues(),
                    "kafka" => new KafkaQueues(),
                    _ => null,
                },
            Bucket = (url, context) => new S3Bucket(url, context),
            SharedJob = (url, proposed, context) => new RedisJobStore(url, proposed, context),
        };

    public static JobView ViewSharedJob(string url, ConnectionContext context) => new RedisJobView(url, context);
}
