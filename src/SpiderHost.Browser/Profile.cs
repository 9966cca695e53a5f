using PuppeteerSharp;
using SpiderHost.Rendering;

namespace SpiderHost.Browser;

/// <summary>The cookies and local storage that the tabs of one session share.</summary>
internal sealed class Profile
{
    private int _tabs;

    public Profile(IBrowser browser, string? session, IRenderContext crawl)
    {
        Session = session;
        Context = browser.CreateBrowserContextAsync(
            new() { DownloadBehavior = new() { Policy = DownloadPolicy.Deny } }
        );
        Cookies = session is null ? null : new CookieSync(Context, crawl.CookiesOf(session));
    }

    public string? Session { get; }

    public Task<IBrowserContext> Context { get; }

    public CookieSync? Cookies { get; }

    public bool IsUnused => Volatile.Read(ref _tabs) == 0;

    public void Enter() => Interlocked.Increment(ref _tabs);

    public void Leave() => Interlocked.Decrement(ref _tabs);

    public async Task Close() => await (await Context).CloseAsync();
}
