using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

// How pages are rendered by a browser.
public sealed partial class Settings
{
    /// <summary>
    /// When a browser renders a page: <c>never</c>, <c>always</c>, or <c>auto</c>, which renders the pages in which the
    /// queries find nothing.
    /// </summary>
    public RenderMode Render { get; set; }

    /// <summary>
    /// How long the browser waits for a query to match, or for the page's network requests to end. The unit is seconds.
    /// </summary>
    [Range(0.01, Day)]
    [Unit(Unit.Seconds)]
    public double RenderWait { get; set; } = 10;

    /// <summary>
    /// The kinds of resource that rendered pages may not load: any of <c>image</c>, <c>font</c>, <c>media</c> and
    /// <c>stylesheet</c>.
    /// </summary>
    public IReadOnlyList<string> RenderBlocks { get; set; } = ["image", "font", "media"];

    /// <summary>
    /// The Chromium, Chrome or Edge program. By default it is looked for on PATH and where it is usually installed.
    /// </summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? BrowserPath { get; set; }

    /// <summary>How many pages are rendered at once.</summary>
    [Range(1, 100)]
    [FixedAtStart]
    public int BrowserTabs { get; set; } = 4;

    /// <summary>A tab or a browser that does not respond for this long is replaced. The unit is seconds.</summary>
    [Range(0.1, Day)]
    [Unit(Unit.Seconds)]
    public double BrowserTimeout { get; set; } = 30;
}
