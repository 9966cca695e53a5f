namespace SpiderHost.Engine.Runtime;

/// <summary>
/// Ends a crawl early, in stages: no new page starts, then downloads are cut off, then callbacks are left behind.
/// Whatever is cut off stays queued in the job.
/// </summary>
internal sealed class CrawlStop(TimeProvider clock) : IDisposable
{
    public const string Interrupted = "shutdown";
    public const string OutputClosed = "output_closed";
    public const string HostDown = "host_down";
    public const string FieldLost = "field_lost";
    public const string CallbackStuck = "callback_timeout";

    private static readonly TimeSpan GraceForDownloads = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan GraceForCallbacks = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _requested = new();
    private readonly CancellationTokenSource _downloads = new(Timeout.InfiniteTimeSpan, clock);
    private readonly CancellationTokenSource _callbacks = new(Timeout.InfiniteTimeSpan, clock);
    private readonly Lock _lock = new();
    private bool _isDisposed;

    /// <summary>Raised by <see cref="CloseJob"/>, so that the job's other workers can be told.</summary>
    public event Action<string>? ClosingJob;

    /// <summary>Null while the crawl goes on.</summary>
    public string? Reason { get; private set; }

    /// <summary>The fault that ended the crawl, if one did.</summary>
    public Exception? Error { get; private set; }

    /// <summary>Cancelled as soon as the crawl is told to stop.</summary>
    public CancellationToken Requested => _requested.Token;

    public CancellationToken Downloads => _downloads.Token;

    public CancellationToken Callbacks => _callbacks.Token;

    /// <summary>False for a reason that a script gave.</summary>
    public static bool IsHostsReason(string reason) =>
        reason is Interrupted or HostDown or FieldLost or CallbackStuck or OutputClosed or "error"
        || reason.StartsWith("closespider_", StringComparison.Ordinal);

    /// <summary>Stops the crawl in every process that works on the job.</summary>
    public void CloseJob(string reason)
    {
        if (Reason is null)
            ClosingJob?.Invoke(reason);
        Close(reason);
    }

    /// <summary>Stops the crawl in this process.</summary>
    public void Close(string reason)
    {
        lock (_lock)
        {
            if (Reason is not null || _isDisposed)
                return;
            Reason = reason;
            _downloads.CancelAfter(GraceForDownloads);
            _callbacks.CancelAfter(GraceForCallbacks);
        }
        _requested.Cancel();
    }

    /// <summary>Stops the crawl in this process with no grace period.</summary>
    public void CutOff(string reason)
    {
        Close(reason);
        _ = _downloads.CancelAsync();
        _ = _callbacks.CancelAsync();
    }

    public void Fail(Exception error)
    {
        lock (_lock)
            Error ??= error;
        Close("error");
    }

    /// <summary>Fails with no grace period. Throw the result, so that the current page stays queued.</summary>
    public OperationCanceledException Abort(Exception error)
    {
        Fail(error);
        CutOff("error");
        return new OperationCanceledException(error.Message, error);
    }

    public void Dispose()
    {
        lock (_lock)
            _isDisposed = true;

        // Cancelled, not disposed: a callback that was left behind may still ask for a token.
        _downloads.Cancel();
        _callbacks.Cancel();
    }
}
