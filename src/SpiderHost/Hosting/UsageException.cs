namespace SpiderHost;

/// <summary>
/// A mistake that the user can fix. Its message names the cause and the fix, so it needs no stack trace.
/// </summary>
internal class UsageException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A spider asked for an argument that the command line did not give.</summary>
internal sealed class MissingArgumentException(string message) : UsageException(message);
