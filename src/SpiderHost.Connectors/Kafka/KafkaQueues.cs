using Confluent.Kafka;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.Kafka;

/// <summary>
/// A Kafka topic as a queue. An option with a dot in its name is librdkafka's own, and is passed on as it is.
/// </summary>
internal sealed class KafkaQueues : IQueueConnector
{
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(10);

    public IQueueReader OpenReader(QueueUrl url, string group, ConnectionContext context) =>
        Open(url, context, shared => new KafkaReader(url, shared, group, context));

    public IQueuePublisher OpenPublisher(QueueUrl url, bool replaces, ConnectionContext context) =>
        replaces
            ? throw new IOException("A topic cannot be replaced. Add to it with -o.")
            : Open(url, context, shared => new KafkaPublisher(url, shared, context));

    /// <summary>The defaults, with what the URL says over them.</summary>
    public static Dictionary<string, string> Merged(ClientConfig defaults, Dictionary<string, string> given) =>
        given.UnionBy(defaults, each => each.Key).ToDictionary();

    // Its clients try for ever in silence, so a broker is asked something first.
    private static T Open<T>(QueueUrl url, ConnectionContext context, Func<Dictionary<string, string>, T> open)
    {
        var (config, problem) = (ConfigOf(url, context), "");
        try
        {
            using var admin = new AdminClientBuilder(config)
                .SetLogHandler((_, _) => { })
                .SetErrorHandler(
                    (_, error) => problem = error.Code == ErrorCode.Local_AllBrokersDown ? problem : error.Reason
                )
                .Build();
            admin.GetMetadata(url.Name, TimeToAnswer);
            return open(config);
        }
        catch (Exception error)
            when (error is KafkaException or InvalidOperationException or ArgumentException or DllNotFoundException)
        {
            throw new UsageException(
                $"Cannot connect to Kafka at {string.Join(',', url.Hosts)}: "
                    + $"{(problem.Length > 0 ? problem : error.Message)}"
            );
        }
    }

    private static Dictionary<string, string> ConfigOf(QueueUrl url, ConnectionContext context)
    {
        url.RefuseOptionsBut(["group", "tls", "cacert", "sasl"], isAlsoKnown: name => name.Contains('.'));
        if (
            url.Options.Keys.FirstOrDefault(name =>
                name.EndsWith("password", StringComparison.Ordinal) || name.EndsWith("secret", StringComparison.Ordinal)
            ) is
            { } secret
        )
            throw new UsageException(
                $"{secret} would be shown and stored as part of the URL. "
                    + "Give the password in KAFKA_PASSWORD, or before the host."
            );
        if (url.User.Length == 0 && url.Options.ContainsKey("sasl"))
            throw new UsageException(
                "The option sasl needs a user, as in kafka://USER@HOST/TOPIC, with the password in KAFKA_PASSWORD."
            );
        var config = new ClientConfig
        {
            BootstrapServers = string.Join(',', url.Hosts),
            ClientId = "spiderhost",
            SslCaLocation = url.Options.GetValueOrDefault("cacert"),
        };
        config.SecurityProtocol = (url.User.Length > 0, url.UsesTls) switch
        {
            (true, true) => SecurityProtocol.SaslSsl,
            (true, false) => SecurityProtocol.SaslPlaintext,
            (false, true) => SecurityProtocol.Ssl,
            _ => SecurityProtocol.Plaintext,
        };
        if (url.User.Length > 0)
        {
            (config.SaslUsername, config.SaslPassword) = (url.User, url.Password("KAFKA_PASSWORD", context.Secrets));
            config.Set("sasl.mechanism", url.Options.GetValueOrDefault("sasl", "plain").ToUpperInvariant());
        }
        return Merged(config, url.Options.Where(option => option.Key.Contains('.')).ToDictionary());
    }
}
