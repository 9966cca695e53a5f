using SpiderHost.Engine.Coordination;
using SpiderHost.Engine.Downloading.Logins;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// What happens for the spider before the first request and after the last: its signals and its login.
/// </summary>
/// <param name="signals">Delivers the signals.</param>
/// <param name="login">Null if the crawl never logs in.</param>
/// <param name="coordinator">Decides who logs out.</param>
/// <param name="stop">Tells how the crawl ended.</param>
internal sealed class SpiderLifecycle(
    SignalDispatcher signals,
    LoginMiddleware? login,
    ICoordinator coordinator,
    CrawlStop stop
)
{
    public async Task Open()
    {
        await Announce(SignalKind.EngineStarted);
        await Announce(SignalKind.SpiderOpened);

        // A login that fails stops the crawl by itself.
        if (login is not null)
            await login.LogInAtStart(stop.Callbacks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public async Task Close(bool isDrained)
    {
        if (login is not null && coordinator.ShouldLogOut(isDrained))
            await login.LogOut();
        await Announce(SignalKind.SpiderClosed, stop.Reason ?? "finished");
    }

    public Task AnnounceStopped() => Announce(SignalKind.EngineStopped);

    private async Task Announce(SignalKind kind, string? reason = null)
    {
        signals.Send(kind, reason: reason);
        await signals
            .Delivered.WaitAsync(stop.Error is null ? stop.Callbacks : default)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
