using SpiderHost.Browser.Network;
using SpiderHost.Browser.Pages;
using SpiderHost.Browser.Tabs;

namespace SpiderHost.Browser.Steps;

/// <summary>Tracks what follows an action such as a click: new requests, new timers and growth of the page.</summary>
/// <param name="driver">The page.</param>
/// <param name="eventCount">The network's event count before the action. By default, all requests count.</param>
/// <param name="pageTime">The page's clock before the action. By default, all timers count.</param>
/// <param name="size">The page's size before the action.</param>
internal sealed class ActionTracker(PageDriver driver, int eventCount = 0, double pageTime = 0, string? size = null)
{
    // The middle link shows a change in a virtual list, whose size stays the same.
    private const string SizeScript =
        "() => `${document.getElementsByTagName('*').length} ${document.documentElement.scrollHeight} "
        + "${document.links[document.links.length >> 1]}`";

    private const string TimeScript = $"() => {TimerTracking.Api}?.now() ?? 0";

    /// <summary>How long a page gets to react to an action.</summary>
    public static readonly TimeSpan ReactionTimeout = TimeSpan.FromSeconds(2);

    public List<TrackedRequest> Requests => driver.Activity.ContentRequestsSince(eventCount);

    public TrackedRequest? Pending => Requests.Find(request => request.IsInFlight);

    /// <summary>Call it just before the action.</summary>
    public static async Task<ActionTracker> Start(PageDriver driver) =>
        new(
            driver,
            driver.Activity.EventCount,
            await driver.Evaluate<double>(TimeScript),
            await driver.Evaluate<string>(SizeScript)
        );

    public async Task<bool> HasPageGrown() => await driver.Evaluate<string>(SizeScript) != size;

    /// <summary>No request is in flight, and no timer is due before the deadline.</summary>
    public async Task<bool> HasSettled(TimeSpan deadline) =>
        Pending is null && !await driver.HasTimerBefore(deadline, pageTime);
}
