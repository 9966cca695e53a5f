using SpiderHost.Browser.Network;
using SpiderHost.Browser.Utilities;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Tabs;

/// <summary>Reuses tabs. It starts the browser when first needed, and again after a crash or a hang.</summary>
internal sealed class TabPool(IRenderContext crawl) : IDisposable
{
    private readonly Lock _lock = new();
    private readonly List<Tab> _idle = [];
    private Task<BrowserProcess>? _browser;
    private bool _isDisposed;

    private TimeSpan Timeout => TimeSpan.FromSeconds(crawl.Settings.BrowserTimeout);

    public async Task<Tab> Rent(string? session, CancellationToken cancellation)
    {
        Tab? spare;
        lock (_lock)
        {
            spare = _idle.Find(each => each.Profile.Session == session) ?? _idle.FirstOrDefault();
            _idle.Remove(spare!);
        }
        if (spare is { IsReusable: true } && spare.Profile.Session == session)
            return spare;
        if (spare is not null)
            await WaitOrKill(spare.Browser, spare.Close());

        var browser = await GetBrowser().WaitAsync(cancellation);
        var opening = browser.OpenTab(session);
        await WaitOrKill(browser, opening);
        return opening.IsCompleted ? await opening : throw new TimeoutException();
    }

    /// <summary>Keeps the tab for reuse if its page succeeded, and otherwise closes it.</summary>
    public async Task Return(Tab tab, bool succeeded)
    {
        if (succeeded && tab.IsReusable && await TryClear(tab))
        {
            lock (_lock)
                _idle.Add(tab);
            return;
        }
        await WaitOrKill(tab.Browser, tab.Close());
    }

    public void Dispose()
    {
        lock (_lock)
            _isDisposed = true;

        // A browser that is still starting is waited for. WaitAny does not throw if the start failed.
        if (_browser is not null && Task.WaitAny(_browser) == 0 && _browser.IsCompletedSuccessfully)
            _browser.Result.Dispose();
    }

    private async Task<bool> TryClear(Tab tab)
    {
        var clearing = tab.Clear().WaitAsync(Timeout, crawl.Clock);
        await clearing.IgnoreErrors();
        return clearing.IsCompletedSuccessfully;
    }

    // A page's script cannot delay the opening or closing of a tab, so a timeout means that the browser has hung.
    private async Task WaitOrKill(BrowserProcess browser, Task call)
    {
        await call.WaitAsync(Timeout, crawl.Clock).IgnoreErrors();
        lock (_lock)
        {
            if (!call.IsCompleted && browser.IsRunning)
                browser.Dispose();
        }
    }

    private Task<BrowserProcess> GetBrowser()
    {
        lock (_lock)
        {
            if (_isDisposed)
                throw new OperationCanceledException();
            if (_browser is { IsCompletedSuccessfully: true, Result: { IsRunning: false } dead })
            {
                crawl.Log.Warning("The browser crashed or hung, so it is started again");
                dead.Dispose();
                _browser = null;
            }
            _browser ??= Task.Run(StartBrowser);
            return _browser;
        }
    }

    private async Task<BrowserProcess> StartBrowser()
    {
        try
        {
            RequestInterceptor.ValidateRenderBlocks(crawl.Settings);
            return await BrowserProcess.Start(crawl);
        }
        catch (UsageException error)
        {
            throw crawl.Abort(error);
        }
    }
}
