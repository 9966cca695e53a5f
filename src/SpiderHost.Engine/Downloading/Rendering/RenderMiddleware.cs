using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading.Caching;
using SpiderHost.Engine.Spiders;
using SpiderHost.Rendering;

namespace SpiderHost.Engine.Downloading.Rendering;

/// <summary>Downloads a page in the usual way, and then has the browser draw it if it must.</summary>
internal sealed class RenderMiddleware(CrawlServices crawl) : IDownloadMiddleware, IDisposable
{
    private const int MaxKinds = 50_000;

    private readonly Dictionary<string, PageKind> _kinds = [];
    private readonly RetryMiddleware _contentCheck = new(crawl, checksContentOnly: true);
    private readonly HttpCache _cache = new(crawl);
    private readonly Lazy<IRenderer> _browser = new(() =>
        crawl.Plan.Browser?.Invoke(new RenderContext(crawl))
        ?? throw crawl.Stop.Abort(new UsageException("This program has no browser to render pages with."))
    );

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        request.RenderUnder(crawl.Settings) == RenderMode.Never
            ? next(request)
            : DownloadAndDraw(request, next, cancellation);

    /// <summary>
    /// True if a callback should get its page again from the browser: its queries have all found nothing so far, or
    /// only what stands in for the content.
    /// </summary>
    public bool WantsSecondLook(Response page)
    {
        var request = page.Request;
        if (
            page is { IsRendered: true } or { HasMatched: false, HasMissed: false }
            || request.RenderUnder(crawl.Settings) != RenderMode.Auto
            || !CanBeDrawn(page)
            || request.WaitFor is not null
            || crawl.Code.Current.Spider.ExpectationsFor(request).Count > 0
        )
            return false;
        var kind = KindOf(request);
        if (page.HasMatched)
            return PageHeuristics.IsShell(page) || (PageHeuristics.ShowsTemplates(page, []) && kind.MayHelp());
        if (!kind.IsWorthRendering(page))
            return false;
        if (page.Misses is { } queries)
            kind.Learned =
            [
                new("its callback's queries", Weight.Decisive, root =>
                    queries.Exists(query => query(root)) ? [root] : []
                ),
            ];
        return true;
    }

    /// <summary>
    /// Learns from a page that its callback has read as the site sent it, and points it out if it was blank.
    /// </summary>
    public void NoteRead(Response page)
    {
        var isAuto = page.Request.RenderUnder(crawl.Settings) == RenderMode.Auto;
        if (page.IsRendered || !(isAuto || page.HasMissed) || !CanBeDrawn(page))
            return;
        if (isAuto && page.HasMatched)
            KindOf(page.Request).NotePlainServed();
        var expectations = crawl.Code.Current.Spider.ExpectationsFor(page.Request);
        if (
            !(
                expectations.Count > 0
                    ? PageKind.IsBlank(page, expectations)
                    : page is { HasMissed: true, HasMatched: false }
            )
        )
            return;
        if (isAuto && PageHeuristics.HasScripts(page))
            crawl.Diagnostics.Add(
                "browser/passed_over_count",
                "pages with scripts that matched nothing and were not rendered (try -s Render=always)",
                page.Url
            );
        else if (PageHeuristics.IsScriptDrawn(page))
            crawl.Diagnostics.Add(
                "browser/suggested_count",
                "pages that matched nothing and look drawn by JavaScript (try -s Render=auto)",
                page.Url
            );
    }

    public void Dispose()
    {
        if (_browser.IsValueCreated)
            _browser.Value.Dispose();
    }

    private static bool CanBeDrawn(Response page) => page.Status / 100 == 2 && page.IsHtml;

    private async Task<Response> DownloadAndDraw(Request request, Downloader next, CancellationToken cancellation)
    {
        // Pages fetch URLs with the time in them, so only the drawn page is sure to be found again.
        var expectations = ExpectationsOf(request);
        var variant = string.Join('\n', expectations.Select(each => each.Name).Prepend("rendered"));
        if (await _cache.FindFresh(request, variant) is { } cached)
            return cached;

        var attempts = 0;
        var response = await _contentCheck.Download(
            request,
            each =>
                Draw(
                    each with
                    {
                        DownloadState = each.DownloadState with
                        {
                            RefreshesCache = each.DownloadState.RefreshesCache || attempts++ > 0,
                        },
                    },
                    next,
                    expectations,
                    cancellation
                ),
            cancellation
        );
        if (response.RenderResult is { Fault: null })
            _cache.Store(request, variant, response);
        return response;
    }

    private async Task<Response> Draw(
        Request request,
        Downloader next,
        IReadOnlyList<Expectation> expectations,
        CancellationToken cancellation
    )
    {
        var plain = await next(
            request with
            {
                Url = request.Address.WithoutFragment,
                Steps = [],
                DownloadState = request.DownloadState with { IsForBrowser = true },
            }
        );
        var (kind, isAuto) = (KindOf(request), request.RenderUnder(crawl.Settings) == RenderMode.Auto);
        if (
            !plain.IsHtml
            || plain.Status is 204 or 205 or (>= 300 and < 400)
            || (isAuto && !NeedsBrowser(ResponseParser.Prepare(plain), request, expectations))
        )
            return plain;

        var drawn = await _browser.Value.Render(new RenderRequest(request, plain, expectations, kind), cancellation);

        // A second look is a request that says "always".
        if (isAuto || kind.Learned.Count > 0 || crawl.Settings.Render == RenderMode.Auto)
            kind.NoteRendered(
                helped: drawn.Status / 100 == 2
                    && !PageHeuristics
                        .Reading(ResponseParser.Prepare(plain), expectations)
                        .SequenceEqual(PageHeuristics.Reading(drawn, expectations))
            );
        return drawn;
    }

    // With no queries to go by, a queued page goes to its callback first, and one that is fetched is judged by its
    // looks.
    private bool NeedsBrowser(Response plain, Request request, IReadOnlyList<Expectation> expectations) =>
        !CanBeDrawn(plain) ? PageHeuristics.MayBeChallenge(plain) && KindOf(request).MayHelp()
        : expectations.Count > 0 ? KindOf(request).NeedsBrowser(plain, expectations)
        : !request.DownloadState.IsQueued
            && (PageHeuristics.IsScriptDrawn(plain) || PageHeuristics.ShowsTemplates(plain, []));

    private IReadOnlyList<Expectation> ExpectationsOf(Request request) =>
        request.WaitFor is { } query ? [Expectation.Of(query)]
        : !request.DownloadState.IsQueued ? []
        : crawl.Code.Current.Spider.ExpectationsFor(request) is [_, ..] own ? own
        : KindOf(request).Learned;

    private PageKind KindOf(Request request)
    {
        var key =
            $"{crawl.Code.Current.Number} {request.Address.Authority} {request.Callback ?? "Parse"} "
            + $"{request.ListingState.Level} {request.WaitFor}";
        lock (_kinds)
        {
            if (_kinds.Count >= MaxKinds)
                _kinds.Clear();
            return _kinds.TryGetValue(key, out var kind) ? kind : _kinds[key] = new PageKind();
        }
    }
}
