using PuppeteerSharp;
using SpiderHost.Browser.Utilities;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Browser.Network;

/// <summary>
/// Answers each request of one rendered page through the crawl's own downloader, so that all its rules hold.
/// </summary>
internal sealed class RequestInterceptor(
    IRenderContext crawl,
    RenderRequest render,
    AssetCache assets,
    CancellationToken cancellation
)
{
    private const int MaxRequests = 10_000;

    private static readonly string[] BlockableTypes = ["image", "font", "media", "stylesheet"];

    private readonly Lock _lock = new();
    private readonly List<Redirect> _redirects = [.. render.Document.Redirects];
    private readonly List<Response> _replies = [];
    private readonly HashSet<string> _hosts = [];
    private bool _hasOpened;
    private long _replyBytes;
    private int _requests;

    public NetworkActivity Activity { get; } = new(crawl.Clock);

    /// <summary>The latest page in the tab, as the site sent it.</summary>
    public Response Document { get; private set; } = render.Document;

    /// <summary>Why a navigation that the page started failed or was refused.</summary>
    public Exception? NavigationError { get; private set; }

    /// <summary>The first failed request for a script or data. Another origin's error statuses do not count.</summary>
    public Failure? FirstFailure { get; private set; }

    public string UserAgent { get; } =
        render.Document.Request.Headers["User-Agent"]
        ?? (crawl.Settings.UserAgents is [var first, ..] ? first : crawl.Settings.UserAgent);

    /// <summary>Without its scripts or data a page would stay blank, and a misspelt kind would block nothing.</summary>
    public static void ValidateRenderBlocks(Settings settings)
    {
        if (
            settings.RenderBlocks.Except(BlockableTypes, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } other
        )
            throw new UsageException(
                $"RenderBlocks cannot hold \"{other}\". Give any of {string.Join(", ", BlockableTypes)}."
            );
    }

    public (List<Redirect> Redirects, List<Response> JsonReplies, List<string> Hosts) GetHistory()
    {
        lock (_lock)
            return ([.. _redirects], [.. _replies], [.. _hosts]);
    }

    public async Task Handle(IRequest intercepted)
    {
        if (MessageConverter.FromBrowserUrl(intercepted.Url) is not { } url)
            return;
        var isMainFrame = intercepted is { IsNavigationRequest: true, Frame.ParentFrame: null };
        using var tracked = Activity.Begin(
            url,
            isForContent: (isMainFrame || IsScriptOrData(intercepted)) && _requests <= MaxRequests
        );
        try
        {
            Response? response = null;
            if (isMainFrame)
                response = await Navigate(intercepted, url, tracked);
            else if (!IsBlocked(intercepted, url))
                response = await Load(intercepted, url, tracked);

            // The reply is not awaited, or a hung browser would leave the request in flight and seem to be busy.
            var reply = response is null
                ? intercepted.AbortAsync(RequestAbortErrorCode.Aborted)
                : intercepted.RespondAsync(MessageConverter.ToBrowserResponse(response, isMainFrame));
            _ = reply.IgnoreErrors();
        }
        catch (Exception error)
            when (error is PuppeteerException or OperationCanceledException or IOException or ObjectDisposedException)
        {
            // The page or the browser has gone, which PageDriver detects and reports.
        }
    }

    private bool IsBlocked(IRequest intercepted, WebUrl url) =>
        intercepted.ResourceType is ResourceType.EventSource or ResourceType.Ping or ResourceType.Manifest
        || crawl.Settings.RenderBlocks.Contains($"{intercepted.ResourceType}", StringComparer.OrdinalIgnoreCase)
        || url.Path == "/favicon.ico"
        || Interlocked.Increment(ref _requests) > MaxRequests;

    // The first page has been downloaded already. Any later navigation counts as a redirect.
    private async Task<Response?> Navigate(IRequest intercepted, WebUrl url, TrackedRequest tracked)
    {
        if (!_hasOpened)
        {
            _hasOpened = true;
            return WithoutCookies(Document);
        }
        try
        {
            if (render.Request.DontRedirect && render.Request.Steps.Count == 0)
                return null;
            if (!crawl.Settings.RedirectOffsite && !crawl.IsOnSite(render.Request, url))
                throw new DropException("redirected off-site; see RedirectOffsite");
            if (_redirects.Count >= crawl.Settings.RedirectMaxTimes + render.Request.Steps.Count)
                throw new FetchException(
                    new Failure(
                        FailureKind.RedirectLoop,
                        $"more than {crawl.Settings.RedirectMaxTimes} redirects (RedirectMaxTimes)",
                        render.Request
                    )
                );
            var response = await crawl.Download(await CreateRequest(intercepted, url, tracked), cancellation);
            lock (_lock)
            {
                _redirects.Add(new Redirect(Document.Url, Document.Status));
                Document = response;
            }
            return response.IsHtml || response.Status / 100 == 3 ? response : null;
        }
        catch (Exception error) when (error is FetchException or DropException)
        {
            NavigationError = error;
            return null;
        }
    }

    private async Task<Response?> Load(IRequest intercepted, WebUrl url, TrackedRequest tracked)
    {
        var request = await CreateRequest(intercepted, url, tracked);
        Task<Response> Download() => crawl.Download(request, cancellation);
        try
        {
            var response = await (
                intercepted.ResourceType is ResourceType.Script or ResourceType.StyleSheet
                    ? assets.Get(request, Download)
                    : Download()
            );
            if (response.Status >= 400)
                RecordFailure(
                    intercepted,
                    tracked,
                    new Failure(FailureKind.Status, $"HTTP {response.Status}", request) { Response = response }
                );
            if (intercepted.ResourceType is ResourceType.Xhr or ResourceType.Fetch && IsJson(response))
                KeepJsonReply(response.For(request with { Sending = null }));
            return response;
        }
        catch (FetchException error)
        {
            RecordFailure(intercepted, tracked, error.Failure);
            return null;
        }
    }

    // The browser follows redirects and chooses the cookies itself, as only it knows what a page of one site may send
    // to another.
    private async Task<Request> CreateRequest(IRequest intercepted, WebUrl url, TrackedRequest tracked)
    {
        var (page, isMainFrame) = (
            render.Request,
            intercepted is { IsNavigationRequest: true, Frame.ParentFrame: null }
        );
        lock (_lock)
            _hosts.Add(url.Host);
        crawl.Stats.Increment("browser/request_count");
        return new Request(url.WithoutFragment)
        {
            Method = $"{intercepted.Method}",
            Headers = MessageConverter.GetHeaders(intercepted),
            Body = intercepted.HasPostData ? await intercepted.ContentAsync() : default,
            Session = page.Session,
            Proxy = page.Proxy,
            Depth = page.Depth,
            DontCache = page.DontCache,
            DontRetry = page.DontRetry,
            DontRedirect = true,
            DontUseCookies = page.DontUseCookies || !isMainFrame,
            Sending = tracked.MarkSent,
            DownloadState = new()
            {
                IsForBrowser = true,
                IsInternal = page.DownloadState.IsInternal,
                RefreshesCache = page.DownloadState.RefreshesCache,
                HasLeftOrigin = url.Origin != page.Address.Origin,
            },
            Source = new()
            {
                IsFromPublic = page.Source.IsFromPublic || Document.IsFromPublic,
                LocalRoot = new LazyUrl(Document.Url).Parsed is { IsFile: true } ? page.Source.LocalRoot : null,
            },
        };
    }

    // The browser has this page's cookies from the jar already, and the jar's may be newer.
    private Response WithoutCookies(Response page) =>
        render.Request.DontUseCookies || !crawl.Settings.CookiesEnabled
            ? page
            : new(page.Request, page.Status, page.Headers.Without("Set-Cookie"), page.Body);

    private static bool IsScriptOrData(IRequest intercepted) =>
        intercepted.ResourceType is ResourceType.Script or ResourceType.Xhr or ResourceType.Fetch;

    private static bool IsJson(Response response) =>
        response.Headers["Content-Type"]?.Contains("json", StringComparison.OrdinalIgnoreCase) == true
        || response.Body.Span.TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)'[', ..];

    private void KeepJsonReply(Response reply)
    {
        lock (_lock)
        {
            _replyBytes += reply.Body.Length;
            if (_replyBytes <= crawl.Settings.MaxBodyBytes)
                _replies.Add(reply);
            else
                crawl.Diagnostics.Add(
                    "browser/reply_dropped_count",
                    "JSON replies not kept (DownloadMaxSize)",
                    reply.Url
                );
        }
    }

    private void RecordFailure(IRequest intercepted, TrackedRequest tracked, Failure failure)
    {
        if (!IsScriptOrData(intercepted))
            return;
        tracked.Failure = failure;
        crawl.Diagnostics.Add(
            "browser/request_failed_count",
            $"scripts or data that rendered pages did not get ({failure.Message})",
            failure.Request.Url
        );
        if (!failure.Request.DownloadState.HasLeftOrigin || failure.Kind != FailureKind.Status)
            FirstFailure ??= failure;
    }
}
