namespace SpiderHost.Rendering;

/// <summary>
/// A browser. It has no network of its own: what a page asks for goes through the crawl's downloader.
/// </summary>
internal interface IRenderer : IDisposable
{
    /// <summary>
    /// Renders a page that has been downloaded, and gives its DOM. A page that cannot be rendered is a
    /// <see cref="FetchException"/>.
    /// </summary>
    Task<Response> Render(RenderRequest request, CancellationToken cancellation);
}

/// <summary>A page to render.</summary>
/// <param name="Request">As the spider made it, with its steps.</param>
/// <param name="Document">The page as the site sent it.</param>
/// <param name="Expectations">What the spider will look for, if that is known.</param>
/// <param name="Kind">What is known of pages like this one.</param>
internal sealed record RenderRequest(
    Request Request,
    Response Document,
    IReadOnlyList<Expectation> Expectations,
    PageKind Kind
);
