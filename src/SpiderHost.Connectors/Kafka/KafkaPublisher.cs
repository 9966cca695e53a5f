using Confluent.Kafka;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.Kafka;

/// <summary>Publishes each item as a message whose key is its id.</summary>
internal sealed class KafkaPublisher(QueueUrl url, Dictionary<string, string> given, ConnectionContext context)
    : IQueuePublisher
{
    private readonly IProducer<string, byte[]> _producer = CreateProducer(given, context);

    public void Publish(IReadOnlyList<(string Id, byte[] Json)> items)
    {
        try
        {
            Task.WhenAll(
                    items.Select(item => _producer.ProduceAsync(url.Name, new() { Key = item.Id, Value = item.Json }))
                )
                .GetAwaiter()
                .GetResult();
        }
        catch (KafkaException error)
        {
            throw new IOException(error.Error.Reason, error);
        }
    }

    public void Dispose() => _producer.Dispose();

    private static IProducer<string, byte[]> CreateProducer(Dictionary<string, string> given, ConnectionContext context)
    {
        var defaults = new ProducerConfig
        {
            Acks = Acks.All,
            EnableIdempotence = true,
            MessageTimeoutMs = (int)Math.Clamp(context.Settings.QueueRetryTime * 1000, 1000, int.MaxValue),
        };
        return new ProducerBuilder<string, byte[]>(KafkaQueues.Merged(defaults, given))
            .SetLogHandler((_, line) => context.Log.Debug("Kafka: {Message}", line.Message))
            .SetErrorHandler((_, error) => context.Log.Warning("Kafka: {Problem}", error.Reason))
            .Build();
    }
}
