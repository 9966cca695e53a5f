using PuppeteerSharp;
using SpiderHost.Browser.Network;
using SpiderHost.Browser.Utilities;

namespace SpiderHost.Browser.Tabs;

/// <summary>A tab, which renders one page after another.</summary>
internal sealed class Tab
{
    // Chromium's renderer process leaks a little with each page, so a tab is replaced after this many.
    private const int MaxPages = 50;

    private readonly TaskCompletionSource _crashed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _pages;

    private Tab(BrowserProcess browser, BrowserProfile profile, IPage page)
    {
        (Browser, Profile, Page) = (browser, profile, page);
        page.Request += (_, intercepted) =>
            _ = Interceptor?.Handle(intercepted.Request)
                ?? intercepted.Request.AbortAsync(RequestAbortErrorCode.Aborted).IgnoreErrors();
        page.Dialog += (_, shown) => _ = shown.Dialog.Accept().IgnoreErrors();
        page.Error += (_, _) => _crashed.TrySetResult();
        page.Close += (_, _) => _crashed.TrySetResult();
    }

    public BrowserProcess Browser { get; }

    public BrowserProfile Profile { get; }

    public IPage Page { get; }

    /// <summary>Handles the current page's requests. Between pages it is null, and requests are aborted.</summary>
    public RequestInterceptor? Interceptor { get; set; }

    public Task Crashed => _crashed.Task;

    public bool IsReusable =>
        Browser.IsRunning && !Crashed.IsCompleted && Profile.Session is not null && _pages < MaxPages;

    public static async Task<Tab> Open(BrowserProcess browser, BrowserProfile profile)
    {
        // A tab that is behind another or lacks the focus gets no animation frames, which infinite scrolling needs.
        var page = await (await profile.Context).NewPageAsync(new CreatePageOptions { Type = CreatePageType.Window });
        var tab = new Tab(browser, profile, page);
        await Task.WhenAll(
            page.SetRequestInterceptionAsync(true),
            page.EvaluateExpressionOnNewDocumentAsync(TimerTracking.InstallScript),
            page.SetBypassServiceWorkerAsync(true),
            page.Client.SendAsync("Emulation.setFocusEmulationEnabled", new { enabled = true })
        );
        return tab;
    }

    /// <summary>Stops the page's scripts, ready for the next.</summary>
    public Task Clear()
    {
        _pages++;
        return Page.GoToAsync("about:blank");
    }

    public Task Close()
    {
        Profile.RemoveTab();
        return Browser.IsRunning ? Page.CloseAsync() : Task.CompletedTask;
    }
}
