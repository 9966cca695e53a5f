namespace SpiderHost;

/// <summary>The retries that callbacks have asked for with <see cref="Response.Retry"/>.</summary>
/// <param name="Count">How many there have been.</param>
/// <param name="Reason">The reason for the latest one. It is set only until that retry is queued.</param>
internal readonly record struct RetryState(int Count, string? Reason = null);
