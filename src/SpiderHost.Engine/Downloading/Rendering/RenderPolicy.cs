using BitFaster.Caching.Lru;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;
using SpiderHost.Rendering;

namespace SpiderHost.Engine.Downloading.Rendering;

/// <summary>Decides which pages need a browser, from what it has learned about other pages of their kind.</summary>
internal sealed class RenderPolicy(Generations generations, CurrentSettings current, CrawlDiagnostics diagnostics)
{
    private const int MaxKinds = 50_000;

    private readonly ConcurrentLru<string, PageKind> _kinds = new(MaxKinds);

    public bool IsAuto(Request request) => request.RenderUnder(current.Settings) == RenderMode.Auto;

    public PageKind KindOf(Request request)
    {
        var key =
            $"{generations.Current.Number} {request.Address.Authority} {request.Callback ?? "Parse"} "
            + $"{request.ListingState.Level} {request.WaitFor}";
        return _kinds.GetOrAdd(key, _ => new PageKind());
    }

    /// <summary>What the spider will look for on the page, as far as that is known.</summary>
    public IReadOnlyList<Expectation> ExpectationsOf(Request request)
    {
        if (request.WaitFor is { } query)
            return [Expectation.Of(query)];
        if (!request.DownloadState.IsQueued)
            return [];
        var declared = generations.Current.Spider.ExpectationsFor(request);
        return declared.Count > 0 ? declared : KindOf(request).Learned;
    }

    /// <summary>In auto mode: whether a page, as the site sent it, is to be rendered before its callback.</summary>
    public bool NeedsBrowser(Response plain, Request request, IReadOnlyList<Expectation> expectations)
    {
        if (!CanBeRendered(plain))
            return PageHeuristics.MayBeChallenge(plain) && KindOf(request).MayHelp();
        if (expectations.Count > 0)
            return KindOf(request).NeedsBrowser(plain, expectations);

        // With no queries to go by, a queued page goes to its callback first. A fetched one is judged by its markup.
        return !request.DownloadState.IsQueued
            && (PageHeuristics.IsScriptRendered(plain) || PageHeuristics.ShowsTemplates(plain, []));
    }

    /// <summary>
    /// In auto mode: whether a callback that has yielded nothing so far is to get its page again, rendered. That is so
    /// if its queries have found nothing, or only placeholders.
    /// </summary>
    public bool NeedsBrowserAfterCallback(Response page)
    {
        var request = page.Request;
        var wasQueried = page.HasMatched || page.HasMissed;
        if (page.IsRendered || !wasQueried || !IsAuto(request) || !CanBeRendered(page))
            return false;
        if (request.WaitFor is not null || generations.Current.Spider.ExpectationsFor(request).Count > 0)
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

    /// <summary>Learns whether rendering changed what the spider reads.</summary>
    public void RecordRendered(
        Request request,
        Response plain,
        Response rendered,
        IReadOnlyList<Expectation> expectations
    )
    {
        // A page that is rendered after its callback says "always", so the request alone does not show auto mode.
        var kind = KindOf(request);
        if (!IsAuto(request) && kind.Learned.Count == 0 && current.Settings.Render != RenderMode.Auto)
            return;
        var helped =
            rendered.Status / 100 == 2
            && !PageHeuristics
                .Reading(plain, expectations)
                .SequenceEqual(PageHeuristics.Reading(rendered, expectations));
        kind.RecordRender(helped);
    }

    /// <summary>Learns from a page that was scraped with no browser, and suggests one if nothing matched.</summary>
    public void RecordScraped(Response page)
    {
        var isAuto = IsAuto(page.Request);
        if (page.IsRendered || !(isAuto || page.HasMissed) || !CanBeRendered(page))
            return;
        if (isAuto && page.HasMatched)
            KindOf(page.Request).RecordWorkedWithoutBrowser();

        var expectations = generations.Current.Spider.ExpectationsFor(page.Request);
        var isBlank =
            expectations.Count > 0
                ? PageKind.IsBlank(page, expectations)
                : page is { HasMissed: true, HasMatched: false };
        if (!isBlank)
            return;
        if (isAuto && PageHeuristics.HasScripts(page))
            diagnostics.Add(
                "browser/passed_over_count",
                "pages with scripts that matched nothing and were not rendered (try -s Render=always)",
                page.Url
            );
        else if (PageHeuristics.IsScriptRendered(page))
            diagnostics.Add(
                "browser/suggested_count",
                "pages that matched nothing and look rendered by JavaScript (try -s Render=auto)",
                page.Url
            );
    }

    private static bool CanBeRendered(Response page) => page.Status / 100 == 2 && page.IsHtml;
}
