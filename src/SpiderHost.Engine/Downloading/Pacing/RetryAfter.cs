using System.Globalization;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Downloading.Pacing;

/// <summary>Reads how long a 429 or 503 response asks the crawl to wait.</summary>
internal sealed class RetryAfter(CurrentSettings current, TimeProvider clock)
{
    private const double DefaultSecondsFor429 = 60;
    private const double MaxSeconds = 600;

    public TimeSpan PauseFor(Response response)
    {
        if (response.Status is not (429 or 503))
            return TimeSpan.Zero;

        // If the status is blamed on the proxy, another proxy can go on at once.
        if (current.Settings.Proxies.Count > 1 && current.Settings.ProxyRestHttpCodes.Contains(response.Status))
            return TimeSpan.Zero;
        var seconds = SecondsIn(response.Headers) ?? (response.Status == 429 ? DefaultSecondsFor429 : 0);
        return seconds > 0 ? TimeSpan.FromSeconds(Math.Min(seconds, MaxSeconds)) : TimeSpan.Zero;
    }

    private double? SecondsIn(Headers headers)
    {
        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowTrailingWhite;
        var text = headers["Retry-After"] ?? "";
        if (double.TryParse(text, Style, CultureInfo.InvariantCulture, out var seconds))
            return seconds;

        // A date is measured against the server's own clock, which may differ from ours.
        var now = CookieDate.Parse(headers["Date"] ?? "") ?? clock.GetUtcNow();
        return (CookieDate.Parse(text) - now)?.TotalSeconds;
    }
}
