namespace SpiderHost;

// What a request asks of a browser.
public sealed partial record Request
{
    /// <summary>Whether a browser renders the page. Null leaves it to <see cref="Settings.Render"/>.</summary>
    public RenderMode? Render { get; init; }

    /// <summary>
    /// A query that must match before the page is taken from the browser. If it never does, the request fails.
    /// </summary>
    public string? WaitFor { get; init; }

    /// <summary>
    /// What to do in the browser before the callback. With steps, a page is rendered unless it says otherwise.
    /// </summary>
    public IReadOnlyList<PageStep> Steps { get; init; } = [];

    /// <summary>Called when the request has waited its turn and goes out.</summary>
    internal Action? Sending { get; init; }

    /// <summary>Adds to <see cref="Steps"/>.</summary>
    public Request WithSteps(params IEnumerable<PageStep> steps) => this with { Steps = [.. Steps, .. steps] };

    internal RenderMode RenderUnder(Settings settings)
    {
        if (SaveTo is not null || Method == "HEAD")
            return RenderMode.Never;
        if (Render is { } mode)
            return mode;
        var needsBrowser = Steps.Count > 0 || (WaitFor is not null && settings.Render == RenderMode.Never);
        return needsBrowser ? RenderMode.Always : settings.Render;
    }
}
