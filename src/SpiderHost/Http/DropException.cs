namespace SpiderHost;

/// <summary>Drops a request or an item on purpose. It is counted under its reason, and is not a failure.</summary>
internal sealed class DropException(string reason) : Exception(reason);
