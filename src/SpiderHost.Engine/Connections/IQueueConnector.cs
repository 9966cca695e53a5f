namespace SpiderHost.Engine.Connections;

/// <summary>
/// A kind of server that holds queues. A permanent fault is an <see cref="IOException"/>.
/// </summary>
internal interface IQueueConnector
{
    /// <summary>Readers of one group share the messages.</summary>
    IQueueReader OpenReader(QueueUrl url, string group, ConnectionContext context);

    /// <summary>
    /// With <paramref name="replaces"/>, the queue is emptied before the first items, or the call throws.
    /// </summary>
    IQueuePublisher OpenPublisher(QueueUrl url, bool replaces, ConnectionContext context);
}

internal interface IQueueReader : IDisposable
{
    /// <summary>
    /// False while messages could not come, as before a group has been joined. That time is not idle.
    /// </summary>
    bool IsListening { get; }

    /// <summary>The next message, or null at once if there is none.</summary>
    Task<QueueMessage?> TryTake(CancellationToken cancellation);
}

/// <summary>A message that is delivered again, to some reader, unless it is acknowledged.</summary>
internal sealed record QueueMessage(byte[] Body, Func<Task> Acknowledge);

internal interface IQueuePublisher : IDisposable
{
    /// <summary>Returns once the server has them all.</summary>
    void Publish(IReadOnlyList<(string Id, byte[] Json)> items);
}
