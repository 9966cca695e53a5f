using Confluent.Kafka;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.Kafka;

/// <summary>Publishes each item as a message whose key is its id.</summary>
internal sealed class KafkaPublisher(QueueUrl url, Dictionary<string, string> given, ConnectionContext context)
    : IQueuePublisher
{
    private readonly IProducer<string, byte[]> _producer = CreateProducer(given, context);

    public List<(int Index, string Reason)> Publish(IReadOnlyList<(string Id, byte[] Json)> items)
    {
        var errors = Task.WhenAll(items.Select(Send)).GetAwaiter().GetResult();
        var refusals = new List<(int, string)>();
        foreach (var (index, item) in items.Index())
        {
            // A broker refuses all the messages that travel with a bad one, so each is tried alone.
            if (errors[index] is not null && Send(item).GetAwaiter().GetResult() is { } reason)
                refusals.Add((index, reason));
        }

        return refusals;
    }

    public void Dispose() => _producer.Dispose();

    /// <summary>Gives the reason if the message is refused.</summary>
    private async Task<string?> Send((string Id, byte[] Json) item)
    {
        try
        {
            await _producer.ProduceAsync(url.Name, new() { Key = item.Id, Value = item.Json }).ConfigureAwait(false);
            return null;
        }
        catch (KafkaException error)
            when (error.Error.Code is ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge)
        {
            return $"Its {item.Json.Length:N0} bytes are too many for a message. Raise message.max.bytes in the URL "
                + "(1,000,000 by default), and max.message.bytes of the topic.";
        }
        catch (KafkaException error) when (error.Error.Code == ErrorCode.InvalidRecord)
        {
            return error.Error.Reason;
        }
        catch (KafkaException error)
        {
            throw new IOException(error.Error.Reason, error);
        }
    }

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
