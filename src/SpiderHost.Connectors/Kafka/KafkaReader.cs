using System.Text;
using Confluent.Kafka;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.Kafka;

/// <summary>A member of a consumer group. Only the offsets of acknowledged messages are committed.</summary>
internal sealed class KafkaReader : IQueueReader
{
    private const int Day = 86_400_000;

    private readonly IConsumer<byte[], byte[]> _consumer;
    private readonly ConnectionContext _context;
    private readonly Dictionary<TopicPartition, long> _stored = [];
    private bool _lacksTopic;

    public KafkaReader(QueueUrl url, Dictionary<string, string> given, string group, ConnectionContext context)
    {
        _context = context;
        var defaults = new ConsumerConfig
        {
            GroupId = group,
            AutoOffsetReset = AutoOffsetReset.Earliest,
            EnableAutoOffsetStore = false,
            AutoCommitIntervalMs = 1000,
            SessionTimeoutMs = Math.Max(6000, (int)(context.Settings.WorkerLease * 1000)),
            TopicMetadataRefreshIntervalMs = 5000,
            QueuedMaxMessagesKbytes = 4096,

            // A slow crawl asks for its next message seldom, which must not look like death.
            MaxPollIntervalMs = Day,
        };
        _consumer = new ConsumerBuilder<byte[], byte[]>(KafkaQueues.Merged(defaults, given))
            .SetLogHandler((_, line) => context.Log.Debug("Kafka: {Message}", line.Message))
            .SetErrorHandler((_, error) => context.Log.Warning("Kafka: {Problem}", error.Reason))
            .SetPartitionsAssignedHandler(
                (_, _) =>
                {
                    IsListening = true;
                }
            )
            .SetPartitionsRevokedHandler(
                (_, _) =>
                {
                    IsListening = false;
                }
            )
            .Build();
        _consumer.Subscribe(url.Name);
    }

    public bool IsListening
    {
        get => field || _lacksTopic;
        private set => (field, _lacksTopic) = (value, false);
    }

    public async Task<QueueMessage?> TryTake(CancellationToken cancellation)
    {
        try
        {
            if (_consumer.Consume(TimeSpan.Zero) is not { Message: var message } taken)
                return null;

            // Offsets start again in a topic that is made anew.
            var id = $"{taken.TopicPartitionOffset} {message.Timestamp.UnixTimestampMs}";
            return new(id, message.Value ?? [], async () => Acknowledge(taken))
            {
                Key = message.Key is null ? null : Encoding.UTF8.GetString(message.Key),
            };
        }
        catch (ConsumeException error) when (!error.Error.IsFatal && !error.Error.Code.ToString().Contains("Auth"))
        {
            _lacksTopic |= error.Error.Code == ErrorCode.UnknownTopicOrPart;
            _context.Log.Warning("Kafka: {Problem}", error.Error.Reason);
            return null;
        }
        catch (KafkaException error)
        {
            throw new IOException($"Kafka says: {error.Error.Reason}", error);
        }
    }

    public void Dispose()
    {
        try
        {
            _consumer.Close();
        }
        catch (KafkaException error)
        {
            _context.Log.Warning(
                "Kafka did not take the last offsets, so some messages will come again: {Problem}",
                error.Error.Reason
            );
        }
        _consumer.Dispose();
    }

    private void Acknowledge(ConsumeResult<byte[], byte[]> taken)
    {
        try
        {
            lock (_stored)
            {
                if (taken.Offset < _stored.GetValueOrDefault(taken.TopicPartition))
                    return;
                _stored[taken.TopicPartition] = taken.Offset;
                _consumer.StoreOffset(taken);
            }
        }
        catch (KafkaException)
        {
            // The partition has gone to another member, which gets the message again.
        }
    }
}
