using System.ComponentModel.DataAnnotations;
using SpiderHost.Hosting;

namespace SpiderHost;

// How pages are rendered by a browser.
public sealed partial class Settings
{
    /// <summary>
    /// When a browser renders a page: never, always, or auto for pages in which the queries find nothing.
    /// </summary>
    public RenderMode Render { get; set; }

    /// <summary>How long a rendered page gets for a query to match or for its network to go quiet.</summary>
    [Range(0.01, Day)]
    [Unit(Unit.Seconds)]
    public double RenderWait { get; set; } = 10;

    /// <summary>What rendered pages may not load: any of image, font, media and stylesheet.</summary>
    public IReadOnlyList<string> RenderBlocks { get; set; } = ["image", "font", "media"];

    /// <summary>Chromium, Chrome or Edge. By default it is looked for on PATH and in the usual places.</summary>
    [FixedAtStart]
    [ReachesFiles]
    public string? BrowserPath { get; set; }

    /// <summary>How many pages are rendered at once.</summary>
    [Range(1, 100)]
    [FixedAtStart]
    public int BrowserTabs { get; set; } = 4;

    /// <summary>A tab or a browser that does not answer for this long is replaced.</summary>
    [Range(0.1, Day)]
    [Unit(Unit.Seconds)]
    public double BrowserTimeout { get; set; } = 30;
}
