using System.Globalization;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Cookies;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>
/// Holds a slot for the length of one download, and before giving it up, heeds what the reply says about pace.
/// </summary>
internal sealed class SlotMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private const double PauseIfNotTold = 60;
    private const double MaxPause = 600;

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var host = request.Address.Authority;
        await crawl.Slots.Enter(host, cancellation);
        var (endTurn, pause) = (default(Func<TimeSpan, Task>), TimeSpan.Zero);
        try
        {
            if (crawl.Store.Fleet is { } fleet)
                endTurn = await fleet.TakeTurn(
                    host,
                    crawl.Slots.DelayOf(host),
                    crawl.Settings.ConcurrentRequestsPerDomain,
                    cancellation
                );
            request.Sending?.Invoke();
            var started = crawl.Clock.GetTimestamp();
            var response = await next(request);
            var settings = crawl.Settings;
            if (settings.AutoThrottleEnabled)
                crawl.Slots.Adjust(host, (pace, _) =>
                    pace.Throttle(crawl.Clock.GetElapsedTime(started), response.Status < 400, settings)
                );

            // Where the status is held against the proxy, another one can go on at once.
            var blamesProxy = settings.Proxies.Count > 1 && settings.ProxyRestHttpCodes.Contains(response.Status);
            if (!blamesProxy && !crawl.Plan.IsReplay && PauseAskedBy(response) is > 0 and var seconds)
            {
                crawl.Stats.Increment("downloader/pause_count");
                crawl.Log.Warning(
                    "{Host} answered {Status}, so it is paused for {Seconds:0.#} s",
                    host,
                    response.Status,
                    seconds
                );
                pause = TimeSpan.FromSeconds(seconds);
                crawl.Slots.Adjust(host, (pace, now) => pace.PauseUntil(now + pause));
            }
            return response;
        }
        finally
        {
            // The end of the turn is on its way before the next request of this worker can ask for one.
            var ending = endTurn?.Invoke(pause);
            crawl.Slots.Leave(host);
            await (ending ?? Task.CompletedTask);
        }
    }

    private double PauseAskedBy(Response response)
    {
        if (response.Status is not (429 or 503))
            return 0;
        var text = response.Headers["Retry-After"] ?? "";

        // A date is measured against the server's own clock, which may not be ours.
        var told = double.TryParse(
            text,
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowTrailingWhite,
            CultureInfo.InvariantCulture,
            out var number
        )
            ? number
            : (
                CookieDate.Parse(text) - (CookieDate.Parse(response.Headers["Date"] ?? "") ?? crawl.Clock.GetUtcNow())
            )?.TotalSeconds;
        return Math.Min(told ?? (response.Status == 429 ? PauseIfNotTold : 0), MaxPause);
    }
}
