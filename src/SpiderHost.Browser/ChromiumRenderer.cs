using PuppeteerSharp;
using SpiderHost.Browser.Network;
using SpiderHost.Browser.Tabs;
using SpiderHost.Rendering;

namespace SpiderHost.Browser;

/// <summary>
/// Renders pages in Chromium, BrowserTabs at a time, and retries a page if its tab or the browser crashes or hangs.
/// </summary>
internal sealed class ChromiumRenderer(IRenderContext crawl) : IRenderer
{
    // Another page may have caused the crash, so this does not depend on RetryTimes.
    private const int MaxAttempts = 3;

    private readonly SemaphoreSlim _tabSlots = new(crawl.Settings.BrowserTabs);
    private readonly TabPool _tabs = new(crawl);
    private readonly AssetCache _assets = new(crawl.Clock);

    public async Task<Response> Render(RenderRequest order, CancellationToken cancellation)
    {
        // While a page waits for a tab, no more of its host's requests are taken from the queue.
        using (crawl.PauseScheduling(order.Request.Address.Authority))
            await _tabSlots.WaitAsync(cancellation);
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                try
                {
                    return await RenderOnce(order, cancellation);
                }
                catch (Exception error) when (IsBrowserFault(error))
                {
                    // Ctrl-C reaches the browser too. The page stays queued, and no browser is started for it.
                    if (crawl.IsStopping)
                        throw new OperationCanceledException(error.Message, error);
                    var cause =
                        error is TimeoutException
                            ? "the page hangs the browser (BrowserTimeout)"
                            : $"the browser failed: {error.Message}";
                    if (attempt == MaxAttempts)
                        throw new FetchException(
                            new Failure(FailureKind.Browser, cause, order.Request) { Exception = error }
                        );
                    crawl.Stats.Increment("browser/retry_count");
                    crawl.Log.Debug("Rendering {Url} again, as {Cause}", order.Document.Url, cause);
                }
            }
        }
        finally
        {
            _tabSlots.Release();
        }
    }

    public void Dispose() => _tabs.Dispose();

    private static bool IsBrowserFault(Exception error) =>
        error is PuppeteerException or TimeoutException or IOException or ObjectDisposedException;

    private async Task<Response> RenderOnce(RenderRequest order, CancellationToken cancellation)
    {
        var session = crawl.Settings.CookiesEnabled && !order.Request.DontUseCookies ? order.Request.Session : null;
        var tab = await _tabs.Rent(session, cancellation);
        var succeeded = false;
        try
        {
            using var operation = new RenderOperation(crawl, tab, order, _assets, cancellation);
            var response = await operation.Run();
            crawl.Stats.Increment("browser/page_count");
            succeeded = true;
            return response;
        }
        finally
        {
            await _tabs.Return(tab, succeeded);
        }
    }
}
