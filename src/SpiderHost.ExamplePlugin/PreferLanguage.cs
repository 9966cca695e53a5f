using SpiderHost;

namespace ExamplePlugin;

/// <summary>A download middleware that asks for every page in one language.</summary>
/// <param name="language">Such as en-GB.</param>
public sealed class PreferLanguage(string language) : IDownloadMiddleware
{
    /// <inheritdoc/>
    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        next(request.WithHeader("Accept-Language", language));
}
