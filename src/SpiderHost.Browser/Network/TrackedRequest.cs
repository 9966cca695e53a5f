using SpiderHost.Urls;

namespace SpiderHost.Browser.Network;

/// <summary>One request of a page, which is in flight until it is disposed.</summary>
internal sealed class TrackedRequest(NetworkActivity activity, TimeProvider clock, WebUrl url, int number) : IDisposable
{
    private readonly long _started = clock.GetTimestamp();
    private bool _isSent;

    public WebUrl Url => url;

    /// <summary>The value of <see cref="NetworkActivity.EventCount"/> once the request had begun.</summary>
    public int Number => number;

    public TimeSpan Age => clock.GetElapsedTime(_started);

    public bool IsInFlight { get; private set; } = true;

    public Failure? Failure { get; set; }

    /// <summary>It leaves the query string out, so that the summary counts one API's failures together.</summary>
    public string TimeoutMessage =>
        $"timeout: {url.Origin}{url.Path} had not answered the page in time (raise RenderWait)";

    /// <summary>The request has got its download slot.</summary>
    public void MarkSent()
    {
        if (!Interlocked.Exchange(ref _isSent, true))
            activity.OnSent();
    }

    public void Dispose()
    {
        MarkSent();
        IsInFlight = false;
        activity.OnEnded();
    }
}
