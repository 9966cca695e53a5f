using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// Drops, and counts, the links that are off-site, too deep or too long, and looks for traps among the rest.
/// </summary>
internal sealed class LinkFilter(
    OffsiteFilter offsite,
    SignalDispatcher signals,
    CrawlDiagnostics diagnostics,
    TimeProvider clock
)
{
    private readonly TrapDetector _traps = new(diagnostics, clock);

    public bool Drops(Request request, WebUrl url, Settings settings)
    {
        if (FindReason(request, url, settings) is not var (statistic, description))
            return false;
        diagnostics.Add(statistic, description, Spelling.Shorten(url.WithoutFragment, 200));
        signals.Send(SignalKind.RequestDropped, request, reason: statistic.Split('/')[0]);
        return true;
    }

    public void WatchForTraps(Request request, WebUrl url) => _traps.Inspect(request, url);

    private (string Statistic, string Description)? FindReason(Request request, WebUrl url, Settings settings)
    {
        if (!offsite.Allows(request, url))
            return ("offsite/filtered", "off-site links skipped (AllowedDomains)");
        if (settings.DepthLimit > 0 && request.Depth > settings.DepthLimit)
            return ("depth/request_ignored_count", "links skipped for their depth (DepthLimit)");
        if (settings.UrlLengthLimit > 0 && request.Url.Length > settings.UrlLengthLimit)
            return ("urllength/request_ignored_count", "links skipped for their length (UrlLengthLimit)");
        return null;
    }
}
