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
/// <param name="Id">The same each time that this message is delivered, and different if it is pushed anew.</param>
/// <param name="Body">What was pushed.</param>
/// <param name="Acknowledge">Tells the server that the message is dealt with.</param>
internal sealed record QueueMessage(string Id, byte[] Body, Func<Task> Acknowledge)
{
    /// <summary>What the publisher sent beside the body, where SpiderHost puts an item's id.</summary>
    public string? Key { get; init; }
}

internal interface IQueuePublisher : IDisposable
{
    /// <summary>Returns once the server has all but those that it refuses, which are given with the reason.</summary>
    List<(int Index, string Reason)> Publish(IReadOnlyList<(string Id, byte[] Json)> items);
}
