namespace SpiderHost.Browser;

/// <summary>
/// What one action on a page, such as a click, has set going: its requests, its timers and the page's growth.
/// </summary>
internal sealed class Effects(LivePage live, int events = 0, double time = 0, string? size = null)
{
    private const string SizeScript =
        "() => `${document.getElementsByTagName('*').length} ${document.documentElement.scrollHeight} "
        + "${document.links[document.links.length >> 1]}`";

    private const string TimeScript = $"() => {PageTimers.Tools}?.now() ?? 0";

    public List<NetworkActivity.Flight> Requests => live.Activity.NeededSince(events);

    public NetworkActivity.Flight? Pending => Requests.Find(flight => flight.IsOpen);

    /// <summary>Call it just before the action.</summary>
    public static async Task<Effects> Watch(LivePage live) =>
        new(live, live.Activity.Events, await live.Ask<double>(TimeScript), await live.Ask<string>(SizeScript));

    public async Task<bool> HaveGrownPage() => await live.Ask<string>(SizeScript) != size;

    /// <summary>No request is open, and no timer is due before the deadline.</summary>
    public async Task<bool> AreOver(TimeSpan deadline) => Pending is null && !await live.HasTimerBefore(deadline, time);
}
