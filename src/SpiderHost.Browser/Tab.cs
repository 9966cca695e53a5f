using PuppeteerSharp;

namespace SpiderHost.Browser;

/// <summary>A tab, which draws one page after another.</summary>
internal sealed class Tab
{
    // A renderer holds on to some of every page, so tabs are replaced to keep memory level.
    private const int MaxPages = 50;

    private readonly TaskCompletionSource _crashed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _pages;

    private Tab(BrowserProcess browser, Profile profile, IPage page)
    {
        (Browser, Profile, Page) = (browser, profile, page);
        page.Request += (_, asked) =>
            _ = Traffic?.Serve(asked.Request) ?? Quietly(asked.Request.AbortAsync(RequestAbortErrorCode.Aborted));
        page.Dialog += (_, shown) => _ = Quietly(shown.Dialog.Accept());
        page.Error += (_, _) => _crashed.TrySetResult();
        page.Close += (_, _) => _crashed.TrySetResult();
    }

    public BrowserProcess Browser { get; }

    public Profile Profile { get; }

    public IPage Page { get; }

    /// <summary>What answers the requests of the page at hand.</summary>
    public PageTraffic? Traffic { get; set; }

    public Task Crashed => _crashed.Task;

    public bool IsFit => Browser.IsRunning && !Crashed.IsCompleted && Profile.Session is not null && _pages < MaxPages;

    public static async Task<Tab> Open(BrowserProcess browser, Profile profile)
    {
        // A tab that is behind another or lacks the focus gets no animation frames, and so no endless scroll.
        var page = await (await profile.Context).NewPageAsync(new CreatePageOptions { Type = CreatePageType.Window });
        var tab = new Tab(browser, profile, page);
        await Task.WhenAll(
            page.SetRequestInterceptionAsync(true),
            page.EvaluateExpressionOnNewDocumentAsync(PageTimers.Install),
            page.SetBypassServiceWorkerAsync(true),
            page.Client.SendAsync("Emulation.setFocusEmulationEnabled", new { enabled = true })
        );
        return tab;
    }

    /// <summary>For a call whose page may be gone by now, which is no fault.</summary>
    public static async Task Quietly(Task call) => await call.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Stops the page's scripts, ready for the next.</summary>
    public Task Clear()
    {
        _pages++;
        return Page.GoToAsync("about:blank");
    }

    public Task Close()
    {
        Profile.Leave();
        return Browser.IsRunning ? Page.CloseAsync() : Task.CompletedTask;
    }
}
