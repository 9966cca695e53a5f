namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>Keeps the pace of all the processes that work on a job, where download slots keep that of one.</summary>
internal interface IHostTurns
{
    /// <summary>
    /// Waits until a request may go to a host. Call the result afterwards, with how long to pause the host.
    /// </summary>
    ValueTask<Func<TimeSpan, Task>> Take(string host, CancellationToken cancellation);
}
