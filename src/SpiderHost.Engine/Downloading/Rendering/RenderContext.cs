using Serilog;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Logins;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Rendering;

/// <inheritdoc/>
internal sealed class RenderContext(
    DownloadHandler download,
    Func<string, string?> environment,
    JobStore store,
    DownloadSlots slots,
    CookieJars cookies,
    OffsiteFilter offsite,
    CurrentSettings current,
    CrawlStop stop,
    Stats stats,
    CrawlDiagnostics diagnostics,
    ILogger log,
    TimeProvider clock
) : IRenderContext
{
    public Settings Settings => current.Settings;

    public TimeProvider Clock => clock;

    public ILogger Log => log;

    public Stats Stats => stats;

    public CrawlDiagnostics Diagnostics => diagnostics;

    public string ScratchFolder => store.ScratchFolder;

    public bool IsStopping => stop.Reason is not null;

    public string? GetEnvironmentVariable(string name) => environment(name);

    public Task<Response> Download(Request request, CancellationToken cancellation) => download(request, cancellation);

    public ICookieJar CookiesOf(string session) => cookies[session];

    public bool IsOnSite(Request request, WebUrl url) => offsite.Allows(request, url);

    public IDisposable PauseScheduling(string host) => slots.PauseScheduling(host);

    public OperationCanceledException Abort(Exception error) => stop.Abort(error);
}
