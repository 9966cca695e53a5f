using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Downloading.Caching;
using SpiderHost.Engine.Downloading.Cookies;
using SpiderHost.Engine.Downloading.Logins;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Downloading.Redirects;
using SpiderHost.Engine.Downloading.Rendering;
using SpiderHost.Engine.Downloading.Retries;
using SpiderHost.Engine.Downloading.Robots;
using SpiderHost.Rendering;

namespace SpiderHost.Engine.Crawling;

// The download middleware, and its order.
internal sealed partial class CrawlBuilder
{
    private SpiderDownloader BuildDownloader(LoginMiddleware? login)
    {
        var clients = Own(new HttpClients(_certificates));
        var http = new HttpDownloader(clients, _signals, _current, _stop, _stats, _clock);
        var network = BuildNetworkChain(http);
        var rendering = BuildRendering(network.Download);
        Task<Response> RenderOrDownload(Request request, CancellationToken cancellation) =>
            rendering.Download(request, next => network.Download(next, cancellation), cancellation);

        // These, the spider's own middleware and rendering see each request once.
        var status = new StatusMiddleware(_signals, _current, _stats);
        return new SpiderDownloader(login is null ? [status] : [status, login], RenderOrDownload, _diagnostics);
    }

    private MiddlewareChain BuildNetworkChain(HttpDownloader http)
    {
        // robots.txt and OAuth tokens are downloaded through this same chain, from its top.
        MiddlewareChain? chain = null;
        Task<Response> FromTop(Request request, CancellationToken cancellation) =>
            chain!.Download(request, cancellation);

        List<IDownloadMiddleware> middleware =
        [
            new LocalFileMiddleware(_current),
            new RedirectMiddleware(_offsite, _current, _stats),
            // From here on, each hop of a redirect is a request of its own.
            new RobotsMiddleware(FromTop, _slots, _health, _current, _stop, _stats, _clock),
            _archive,
            new CacheMiddleware(_cache, _current, _stats),
            new RetryMiddleware(_generations, _current, _stats, _log, _clock),
            // From here on, so is each retry.
            new CircuitBreakerMiddleware(_health, _current, _clock),
            new HeadersMiddleware(_offsite, _current),
            BuildCredentials(FromTop),
            new ProxyMiddleware(_plan.Environment, _current, _stats, _log, _clock),
            new BlockPageMiddleware(_blocks),
            BuildSlots(),
            new CookieMiddleware(_cookies, _current),
        ];
        if (!_plan.IsReplay)
        {
            var guard = new AddressGuard(_plan.Resolve, _current, _stats, _clock);
            middleware.AddRange(guard, new IssuerMiddleware(_certificates, guard));
        }
        if (_plan.Interceptor is { } interceptor)
            middleware.Add(interceptor);
        chain = new MiddlewareChain([.. middleware], http.Download);
        return chain;
    }

    private LoginMiddleware BuildLogin()
    {
        var hooks = new LoginHooks(_generations, _store, _cookies, _errors, _current, _stop, _stats, _log, _clock);
        var coordinator = _coordinator.CreateLoginCoordinator(_generations, _cookies);
        LoginSession CreateSession(string name) => new(name, hooks, coordinator, _slots, _current, _clock);
        return new LoginMiddleware(CreateSession, _generations, _current, _stats);
    }

    private CredentialsMiddleware BuildCredentials(DownloadHandler download)
    {
        OAuthToken CreateToken(OAuthClient client) => new(client, download, _secrets, _stop, _stats, _clock);
        return new(_generations, new UrlCredentials(_store, _secrets), CreateToken, _secrets)
        {
            SignsOnlyUrls = _plan.IsReplay,
        };
    }

    private SlotMiddleware BuildSlots()
    {
        Func<Response, TimeSpan> pauseFor = _plan.IsReplay
            ? _ => TimeSpan.Zero
            : new RetryAfter(_current, _clock).PauseFor;
        return new(_slots, _coordinator.CreateHostTurns(_slots, _current), pauseFor, _current, _stats, _log, _clock);
    }

    private RenderMiddleware BuildRendering(DownloadHandler download)
    {
        var context = new RenderContext(
            download,
            _plan.Environment,
            _store,
            _slots,
            _cookies,
            _offsite,
            _current,
            _stop,
            _stats,
            _diagnostics,
            _log,
            _clock
        );
        IRenderer CreateBrowser() =>
            _plan.Browser?.Invoke(context)
            ?? throw _stop.Abort(new UsageException("This program has no browser to render pages with."));
        var retries = new RetryMiddleware(_generations, _current, _stats, _log, _clock) { RetriesContentOnly = true };
        return Own(new RenderMiddleware(CreateBrowser, _rendering, retries, _cache, _current));
    }

    /// <summary>
    /// Opens the files that the spider's settings name, so that a bad one is reported before the first request.
    /// </summary>
    private void ApplyDownloadSettings()
    {
        _certificates.LoadAuthorities();
        ImportCookies();
        if (_current.Settings.ReplayWarc is { Length: > 0 } pattern && !_plan.IsReplay)
            _archive.ReplayFrom(pattern, _log);
        if (_current.Settings.SaveWarc is { Length: > 0 } path && !IsSample && !_plan.IsReplay && !_job.IsFinished)
            _archive.SaveTo(OutputTarget.Fill(path, _job.Spider, _job.Created), _store);
    }

    // The job's own cookies are newer than the file's, so they stay.
    private void ImportCookies()
    {
        if (_current.Settings.CookiesFile is not { Length: > 0 } path)
            return;
        foreach (var cookie in CookieFile.Read(path))
            _cookies[""].Add(cookie, replaces: false);
    }
}
