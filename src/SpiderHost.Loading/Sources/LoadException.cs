namespace SpiderHost.Loading.Sources;

/// <summary>A spider's source has a mistake. The message shows where.</summary>
internal sealed class LoadException(string message) : UsageException(message);
