using PuppeteerSharp;
using SpiderHost.Rendering;

namespace SpiderHost.Browser;

/// <summary>
/// Renders pages in a bounded pool of tabs, and replaces a tab or the whole browser when it crashes or hangs.
/// </summary>
internal sealed class Chromium(IRenderContext crawl) : IRenderer
{
    // A page may be innocent of the crash that it met, so this does not depend on RetryTimes.
    private const int Attempts = 3;

    private readonly SemaphoreSlim _turns = new(crawl.Settings.BrowserTabs);
    private readonly List<Tab> _idle = [];
    private readonly AssetCache _assets = new(crawl.Clock);
    private Task<BrowserProcess>? _browser;
    private bool _isDisposed;

    private TimeSpan Timeout => TimeSpan.FromSeconds(crawl.Settings.BrowserTimeout);

    public async Task<Response> Render(RenderRequest order, CancellationToken cancellation)
    {
        // While a page waits for a tab, no more of its host's are taken from the queue.
        using (crawl.PauseScheduling(order.Request.Address.Authority))
            await _turns.WaitAsync(cancellation);
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                try
                {
                    return await Attempt(order, cancellation);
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
                    if (attempt == Attempts)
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
            _turns.Release();
        }
    }

    public void Dispose()
    {
        lock (_idle)
            _isDisposed = true;
        if (_browser is not null && Task.WaitAny(_browser) == 0 && _browser.IsCompletedSuccessfully)
            _browser.Result.Dispose();
    }

    private static bool IsBrowserFault(Exception error) =>
        error is PuppeteerException or TimeoutException or IOException or ObjectDisposedException;

    private async Task<Response> Attempt(RenderRequest order, CancellationToken cancellation)
    {
        var session = crawl.Settings.CookiesEnabled && !order.Request.DontUseCookies ? order.Request.Session : null;
        var tab = await TakeTab(session, cancellation);
        var isSound = false;
        try
        {
            using var visit = new Visit(crawl, tab, order, _assets, cancellation);
            var response = await visit.Run();
            crawl.Stats.Increment("browser/page_count");
            isSound = true;
            return response;
        }
        finally
        {
            await GiveBack(tab, isSound);
        }
    }

    private async Task<Tab> TakeTab(string? session, CancellationToken cancellation)
    {
        Tab? spare;
        lock (_idle)
        {
            spare = _idle.Find(each => each.Profile.Session == session) ?? _idle.FirstOrDefault();
            _idle.Remove(spare!);
        }
        if (spare is { IsFit: true } && spare.Profile.Session == session)
            return spare;
        if (spare is not null)
            await OrEndBrowser(spare.Browser, spare.Close());

        var browser = await RunningBrowser().WaitAsync(cancellation);
        var opening = browser.OpenTab(session);
        await OrEndBrowser(browser, opening);
        return opening.IsCompleted ? await opening : throw new TimeoutException();
    }

    private async Task GiveBack(Tab tab, bool isSound)
    {
        var clearing = isSound && tab.IsFit ? tab.Clear().WaitAsync(Timeout) : null;
        await Tab.Quietly(clearing ?? Task.CompletedTask);
        if (clearing is not { IsCompletedSuccessfully: true })
            await OrEndBrowser(tab.Browser, tab.Close());
        else
            lock (_idle)
                _idle.Add(tab);
    }

    // No page's script can hold up the opening or closing of a tab, so if that hangs the browser does.
    private async Task OrEndBrowser(BrowserProcess browser, Task call)
    {
        await Tab.Quietly(call.WaitAsync(Timeout));
        lock (_idle)
        {
            if (!call.IsCompleted && browser.IsRunning)
                browser.Dispose();
        }
    }

    private Task<BrowserProcess> RunningBrowser()
    {
        lock (_idle)
        {
            if (_isDisposed)
                throw new OperationCanceledException();
            if (_browser is { IsCompletedSuccessfully: true, Result: { IsRunning: false } dead })
            {
                crawl.Log.Warning("The browser crashed or hung, so it is started again");
                dead.Dispose();
                _browser = null;
            }
            return _browser ??= Task.Run(Start);
        }
    }

    private async Task<BrowserProcess> Start()
    {
        try
        {
            PageTraffic.CheckBlocks(crawl.Settings);
            return await BrowserProcess.Start(crawl);
        }
        catch (UsageException error)
        {
            throw crawl.Abort(error);
        }
    }
}
