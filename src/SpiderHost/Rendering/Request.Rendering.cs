namespace SpiderHost;

// What a request asks of a browser.
public sealed partial record Request
{
    /// <summary>Whether a browser renders the page. If it is null, <see cref="Settings.Render"/> decides.</summary>
    public RenderMode? Render { get; init; }

    /// <summary>
    /// A query that the browser waits for before it returns the page. If it never matches, the request fails.
    /// </summary>
    public string? WaitFor { get; init; }

    /// <summary>
    /// The clicks, typing and other steps to perform in the browser before the callback runs. A request with steps is
    /// rendered unless its own <see cref="Render"/> says otherwise.
    /// </summary>
    public IReadOnlyList<PageStep> Steps { get; init; } = [];

    /// <summary>Called when the request has waited its turn and goes out.</summary>
    internal Action? Sending { get; init; }

    /// <summary>Returns a copy with these steps added to <see cref="Steps"/>.</summary>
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
