namespace SpiderHost;

/// <summary>Drops a request or an item on purpose. It is counted under its reason, and is not a failure.</summary>
/// <param name="reason">A few words that the summary groups drops by.</param>
public sealed class DropException(string reason) : Exception(reason);
