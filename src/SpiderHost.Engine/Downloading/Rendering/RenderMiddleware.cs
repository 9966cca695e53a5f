using SpiderHost.Engine.Downloading.Caching;
using SpiderHost.Engine.Runtime;
using SpiderHost.Rendering;

namespace SpiderHost.Engine.Downloading.Rendering;

/// <summary>Downloads a page in the usual way, and then has the browser render it if it must.</summary>
/// <param name="createBrowser">Called when the first page is to be rendered.</param>
/// <param name="policy">Decides which pages are.</param>
/// <param name="contentRetries">Renders a page again if the spider refuses its content.</param>
/// <param name="cache">Holds rendered pages as variants.</param>
/// <param name="current">The settings in force.</param>
internal sealed class RenderMiddleware(
    Func<IRenderer> createBrowser,
    RenderPolicy policy,
    IDownloadMiddleware contentRetries,
    HttpCache cache,
    CurrentSettings current
) : IDownloadMiddleware, IDisposable
{
    private readonly Lazy<IRenderer> _browser = new(createBrowser);

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        request.RenderUnder(current.Settings) == RenderMode.Never
            ? next(request)
            : DownloadAndRender(request, next, cancellation);

    public void Dispose()
    {
        if (_browser.IsValueCreated)
            _browser.Value.Dispose();
    }

    private async Task<Response> DownloadAndRender(Request request, Downloader next, CancellationToken cancellation)
    {
        // What a page loads often has the time in its URL and would miss the cache, so the rendered page is cached
        // whole.
        var expectations = policy.ExpectationsOf(request);
        var variant = string.Join('\n', expectations.Select(each => each.Name).Prepend("rendered"));
        if (await cache.FindFresh(request, variant) is { } cached)
            return cached;

        var isRetry = false;
        Task<Response> Attempt(Request attempt)
        {
            if (isRetry)
                attempt = attempt with { DownloadState = attempt.DownloadState with { RefreshesCache = true } };
            isRetry = true;
            return Render(attempt, next, expectations, cancellation);
        }

        var response = await contentRetries.Download(request, Attempt, cancellation);
        if (response.RenderResult is { Fault: null })
            cache.Store(request, variant, response);
        return response;
    }

    private async Task<Response> Render(
        Request request,
        Downloader next,
        IReadOnlyList<Expectation> expectations,
        CancellationToken cancellation
    )
    {
        var document = request with
        {
            Url = request.Address.WithoutFragment,
            Steps = [],
            DownloadState = request.DownloadState with { IsForBrowser = true },
        };
        var plain = await next(document);
        if (!plain.IsHtml || plain.Status is 204 or 205 or (>= 300 and < 400))
            return plain;
        if (policy.IsAuto(request) && !policy.NeedsBrowser(plain, request, expectations))
            return plain;

        var job = new RenderRequest(request, plain, expectations, policy.KindOf(request));
        var rendered = await _browser.Value.Render(job, cancellation);
        policy.RecordRendered(request, plain, rendered, expectations);
        return rendered;
    }
}
