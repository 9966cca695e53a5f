using Serilog;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Logins;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Rendering;

internal sealed class RenderContext(CrawlServices crawl) : IRenderContext
{
    public Settings Settings => crawl.Settings;

    public TimeProvider Clock => crawl.Clock;

    public ILogger Log => crawl.Log;

    public Stats Stats => crawl.Stats;

    public CrawlDiagnostics Diagnostics => crawl.Diagnostics;

    public string ScratchFolder => crawl.Store.ScratchFolder;

    public bool IsStopping => crawl.Stop.Reason is not null;

    public string? GetEnvironmentVariable(string name) => crawl.Plan.Environment(name);

    public Task<Response> Download(Request request, CancellationToken cancellation) =>
        crawl.Downloads.DownloadPlain(request, cancellation);

    public ICookieJar CookiesOf(string session) => crawl.Cookies[session];

    public bool IsOnSite(Request request, WebUrl url) => crawl.Scope.Allows(request, url);

    public IDisposable PauseScheduling(string host) => crawl.Slots.HoldBack(host);

    public OperationCanceledException Abort(Exception error) => crawl.Stop.Abort(error);
}
