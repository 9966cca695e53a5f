using Serilog;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>
/// Holds a download slot for one attempt. Before it frees the slot, it slows the host down if the reply asks.
/// </summary>
internal sealed class SlotMiddleware(
    DownloadSlots slots,
    IHostTurns turns,
    Func<Response, TimeSpan> pauseFor,
    CurrentSettings current,
    Stats stats,
    ILogger log,
    TimeProvider clock
) : IDownloadMiddleware
{
    private Action<string>? _leave;

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        current.Settings.ConcurrentRequests == 1 && request.DownloadState is { IsQueued: true, IsForBrowser: false }
            ? SendInOrder(request, next, cancellation)
            : Send(request, next, _leave ??= slots.Leave, cancellation);

    // With one request at a time, items keep the order of their pages.
    private Task<Response> SendInOrder(Request request, Downloader next, CancellationToken cancellation)
    {
        Action? leave = null;
        var sending = Send(request, next, host => leave = () => slots.Leave(host), cancellation);
        return Handover.Before(() => leave?.Invoke(), sending);
    }

    private async Task<Response> Send(
        Request request,
        Downloader next,
        Action<string> leave,
        CancellationToken cancellation
    )
    {
        var host = request.Address.Authority;
        await slots.Enter(host, cancellation);
        Func<TimeSpan, Task>? endTurn = null;
        var pause = TimeSpan.Zero;
        try
        {
            endTurn = await turns.Take(host, cancellation);
            request.Sending?.Invoke();
            var started = clock.GetTimestamp();
            var response = await next(request);
            AutoThrottle(host, response, clock.GetElapsedTime(started));
            pause = pauseFor(response);
            if (pause > TimeSpan.Zero)
                Pause(host, response.Status, pause);
            return response;
        }
        finally
        {
            // The turn is ended first, so that this worker's next request cannot ask for one before that.
            var ending = endTurn?.Invoke(pause);
            leave(host);
            await (ending ?? Task.CompletedTask);
        }
    }

    private void AutoThrottle(string host, Response response, TimeSpan latency)
    {
        var settings = current.Settings;
        if (settings.AutoThrottleEnabled)
            slots.Adjust(host, (throttle, _) => throttle.Throttle(latency, response.Status < 400, settings));
    }

    private void Pause(string host, int status, TimeSpan pause)
    {
        stats.Increment("downloader/pause_count");
        log.Warning("{Host} answered {Status}, so it is paused for {Seconds:0.#} s", host, status, pause.TotalSeconds);
        slots.Adjust(host, (throttle, now) => throttle.PauseUntil(now + pause));
    }
}
