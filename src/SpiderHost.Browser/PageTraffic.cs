using PuppeteerSharp;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Browser;

/// <summary>
/// Answers each request of one rendered page through the crawl's own downloader, so that all its rules hold.
/// </summary>
internal sealed class PageTraffic(
    IRenderContext crawl,
    RenderRequest order,
    AssetCache assets,
    CancellationToken cancellation
)
{
    private const int MaxRequests = 10_000;

    private static readonly string[] Blockable = ["image", "font", "media", "stylesheet"];

    private readonly Lock _lock = new();
    private readonly List<Redirect> _hops = [.. order.Document.Redirects];
    private readonly List<Response> _replies = [];
    private readonly HashSet<string> _hosts = [];
    private bool _hasOpened;
    private long _replyBytes;
    private int _requests;

    public NetworkActivity Activity { get; } = new(crawl.Clock);

    /// <summary>The latest page in the tab, as the site sent it.</summary>
    public Response Document { get; private set; } = order.Document;

    /// <summary>Why the page went somewhere that it could not be followed.</summary>
    public Exception? NavigationError { get; private set; }

    /// <summary>The first script or data that the page asked for in vain.</summary>
    public Failure? Lack { get; private set; }

    public string UserAgent { get; } =
        order.Document.Request.Headers["User-Agent"]
        ?? (crawl.Settings.UserAgents is [var first, ..] ? first : crawl.Settings.UserAgent);

    /// <summary>Without its scripts or data a page would stay blank, and a misspelt kind would block nothing.</summary>
    public static void CheckBlocks(Settings settings)
    {
        if (settings.RenderBlocks.Except(Blockable, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } other)
            throw new UsageException(
                $"RenderBlocks cannot hold \"{other}\". Give any of {string.Join(", ", Blockable)}."
            );
    }

    public (List<Redirect> Hops, List<Response> JsonReplies, List<string> Hosts) Record()
    {
        lock (_lock)
            return ([.. _hops], [.. _replies], [.. _hosts]);
    }

    public async Task Serve(IRequest asked)
    {
        if (BrowserMessages.FromBrowser(asked.Url) is not { } url)
            return;
        var isTop = asked is { IsNavigationRequest: true, Frame.ParentFrame: null };
        using var flight = Activity.Begin(url, isNeeded: (isTop || IsScriptOrData(asked)) && _requests <= MaxRequests);
        try
        {
            var response =
                isTop ? await Navigate(asked, url, flight)
                : IsBlocked(asked, url) ? null
                : await Load(asked, url, flight);

            // The request counts as open until the answer is on its way, but not while a browser that hangs fails to
            // take it.
            _ = Tab.Quietly(
                response is null
                    ? asked.AbortAsync(RequestAbortErrorCode.Aborted)
                    : asked.RespondAsync(BrowserMessages.ToReply(response, isTop))
            );
        }
        catch (Exception error)
            when (error is PuppeteerException or OperationCanceledException or IOException or ObjectDisposedException)
        {
            // The page or the browser has gone, which the visit will notice for itself.
        }
    }

    private bool IsBlocked(IRequest asked, WebUrl url) =>
        asked.ResourceType is ResourceType.EventSource or ResourceType.Ping or ResourceType.Manifest
        || crawl.Settings.RenderBlocks.Contains($"{asked.ResourceType}", StringComparer.OrdinalIgnoreCase)
        || url.Path == "/favicon.ico"
        || Interlocked.Increment(ref _requests) > MaxRequests;

    // The first page has been downloaded already. Where it goes from there counts as a redirect.
    private async Task<Response?> Navigate(IRequest asked, WebUrl url, NetworkActivity.Flight flight)
    {
        if (!_hasOpened)
        {
            _hasOpened = true;
            return WithoutCookies(Document);
        }
        try
        {
            if (order.Request.DontRedirect && order.Request.Steps.Count == 0)
                return null;
            if (!crawl.Settings.RedirectOffsite && !crawl.IsOnSite(order.Request, url))
                throw new DropException("redirected off-site; see RedirectOffsite");
            if (_hops.Count >= crawl.Settings.RedirectMaxTimes + order.Request.Steps.Count)
                throw new FetchException(
                    new Failure(
                        FailureKind.RedirectLoop,
                        $"more than {crawl.Settings.RedirectMaxTimes} redirects (RedirectMaxTimes)",
                        order.Request
                    )
                );
            var response = await crawl.Download(await RequestFor(asked, url, flight), cancellation);
            lock (_lock)
            {
                _hops.Add(new Redirect(Document.Url, Document.Status));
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

    private async Task<Response?> Load(IRequest asked, WebUrl url, NetworkActivity.Flight flight)
    {
        var request = await RequestFor(asked, url, flight);
        Task<Response> Download() => crawl.Download(request, cancellation);
        try
        {
            var response = await (
                asked.ResourceType is ResourceType.Script or ResourceType.StyleSheet
                    ? assets.Get(request, Download)
                    : Download()
            );
            if (response.Status >= 400)
                NoteLack(
                    asked,
                    flight,
                    new Failure(FailureKind.Status, $"HTTP {response.Status}", request) { Response = response }
                );
            if (asked.ResourceType is ResourceType.Xhr or ResourceType.Fetch && IsJson(response))
                Keep(response.For(request with { Sending = null }));
            return response;
        }
        catch (FetchException error)
        {
            NoteLack(asked, flight, error.Failure);
            return null;
        }
    }

    // The browser follows redirects and chooses the cookies itself, as only it knows what a page of one site may send
    // to another.
    private async Task<Request> RequestFor(IRequest asked, WebUrl url, NetworkActivity.Flight flight)
    {
        var (page, isTop) = (order.Request, asked is { IsNavigationRequest: true, Frame.ParentFrame: null });
        lock (_lock)
            _hosts.Add(url.Host);
        crawl.Stats.Increment("browser/request_count");
        return new Request(url.WithoutFragment)
        {
            Method = $"{asked.Method}",
            Headers = BrowserMessages.HeadersOf(asked),
            Body = asked.HasPostData ? await asked.ContentAsync() : default,
            Session = page.Session,
            Proxy = page.Proxy,
            Depth = page.Depth,
            DontCache = page.DontCache,
            DontRetry = page.DontRetry,
            DontRedirect = true,
            DontUseCookies = page.DontUseCookies || !isTop,
            Sending = flight.Send,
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

    // The jar has them, or newer ones, and has passed them on.
    private Response WithoutCookies(Response page) =>
        order.Request.DontUseCookies || !crawl.Settings.CookiesEnabled
            ? page
            : new(page.Request, page.Status, page.Headers.Without("Set-Cookie"), page.Body);

    private static bool IsScriptOrData(IRequest asked) =>
        asked.ResourceType is ResourceType.Script or ResourceType.Xhr or ResourceType.Fetch;

    private static bool IsJson(Response response) =>
        response.Headers["Content-Type"]?.Contains("json", StringComparison.OrdinalIgnoreCase) == true
        || response.Body.Span.TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)'[', ..];

    private void Keep(Response reply)
    {
        lock (_lock)
        {
            if ((_replyBytes += reply.Body.Length) <= crawl.Settings.MaxBodyBytes)
                _replies.Add(reply);
            else
                crawl.Diagnostics.Add(
                    "browser/reply_dropped_count",
                    "JSON replies not kept (DownloadMaxSize)",
                    reply.Url
                );
        }
    }

    private void NoteLack(IRequest asked, NetworkActivity.Flight flight, Failure failure)
    {
        if (!IsScriptOrData(asked))
            return;
        flight.Failure = failure;
        crawl.Diagnostics.Add(
            "browser/request_failed_count",
            $"scripts or data that rendered pages did not get ({failure.Message})",
            failure.Request.Url
        );
        if (!failure.Request.DownloadState.HasLeftOrigin || failure.Kind != FailureKind.Status)
            Lack ??= failure;
    }
}
