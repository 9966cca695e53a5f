using PuppeteerSharp;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Tabs;

/// <summary>The cookies and local storage that the tabs of one session share.</summary>
internal sealed class BrowserProfile
{
    private int _tabs;

    public BrowserProfile(IBrowser browser, string? session, IRenderContext crawl)
    {
        Session = session;
        Context = browser.CreateBrowserContextAsync(
            new() { DownloadBehavior = new() { Policy = DownloadPolicy.Deny } }
        );
        Cookies = session is null ? null : new CookieSynchronizer(Context, crawl.CookiesOf(session));
    }

    public string? Session { get; }

    public Task<IBrowserContext> Context { get; }

    public CookieSynchronizer? Cookies { get; }

    public bool IsUnused => Volatile.Read(ref _tabs) == 0;

    public void AddTab() => Interlocked.Increment(ref _tabs);

    public void RemoveTab() => Interlocked.Decrement(ref _tabs);

    public async Task Close() => await (await Context).CloseAsync();
}
