using Serilog;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Downloading.Pacing;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Spiders;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>Gets a page's response, from the job or the site, and decides whether its callback is to run.</summary>
internal sealed class PageLoader(
    SpiderDownloader downloader,
    DownloadBacklog backlog,
    DuplicateFilter duplicates,
    OffsiteFilter offsite,
    HostHealth health,
    FailureRecorder failures,
    JobStore store,
    Generations generations,
    Secrets secrets,
    CrawlStop stop,
    ILogger log
)
{
    /// <summary>The requests to run. The others are done at once, with no result.</summary>
    public Func<Request, bool> Includes { get; init; } = _ => true;

    /// <summary>Null if there is nothing for a callback to do.</summary>
    public async Task<Response?> Load(Page page)
    {
        backlog.Add(page.Queued);
        try
        {
            page.Downloaded = Download(page) is { } download ? await download : null;
        }
        finally
        {
            backlog.Remove(page.Queued);
            SwitchToNewestCode(page);
        }

        if (page.Downloaded is not { } response)
            return null;
        log.Debug("Crawled ({Status}) {Url}", response.Status, response.Url);
        var url =
            response.Redirects.Count == 0 ? page.Request.Address : WebUrl.Parse(response.Url) ?? page.Request.Address;
        if (response.Status / 100 == 2)
            health.MarkServed(url.Authority, page.Result);
        if (page.Request.Depth == 0)
        {
            store.Stats.Increment(StatKeys.StartPages);
            offsite.AddStartHost(url, page.Code, page.Result.SharedHashes);
        }

        return await TryClaim(page, url) && HasCallback(page) ? response : null;
    }

    /// <summary>Loads the page once more, through the browser.</summary>
    public async Task<Response?> LoadRendered(Page page)
    {
        page.Request = page.Request with { Render = RenderMode.Always };
        page.Downloaded = await downloader.Download(page.Request, page.Code, stop.Downloads);
        return page.Downloaded;
    }

    private Task<Response>? Download(Page page)
    {
        page.WasScraped = store.HasSeen(PageMarks.Scraped(page.Queued));
        if (page.Code.Settings.HttpCacheEnabled)
            PrepareForCache(page);
        var request = page.Request;
        if (page.Queued.Deaths >= CrashGuard.DeathsToSetAside)
            throw new FetchException(
                new Failure(FailureKind.Crash, "set aside, as one process after another died while running it", request)
            );
        if (
            store.FindKeptResponse(page.Queued) is { } kept
            && ResponseCodec.Decode(kept, request, secrets) is { } response
        )
            return Task.FromResult(downloader.Attach(response, request));
        if (!Includes(request) || !HasCallback(page))
            return null;
        return downloader.Download(request, page.Code, stop.Downloads);
    }

    // What the cache has of a page that is run again is what went wrong the first time.
    private void PrepareForCache(Page page)
    {
        var state = page.Request.DownloadState;
        var isRerun = page.WasScraped || store.HasSeen(PageMarks.Failed(page.Queued));
        page.Request = page.Request with
        {
            DownloadState = state with { CacheFiles = [], RefreshesCache = state.RefreshesCache || isRerun },
        };
    }

    // A page that was downloading during a reload can run on the new code, unless the old code's middleware handled it.
    private void SwitchToNewestCode(Page page)
    {
        if (page.Code == generations.Current || page.Code.DownloadMiddleware.Length > 0 || page.Failure is not null)
            return;
        var old = page.Code;
        page.Code = generations.Hold();
        old.Release();
    }

    private async ValueTask<bool> TryClaim(Page page, WebUrl finalUrl)
    {
        if (page.WasScraped || page.Request is not { Method: "GET", DontFilter: false })
            return true;
        var fingerprint = RequestFingerprint.Of(page.Request, finalUrl);
        if (!await duplicates.TryClaim(fingerprint, page.Queued, stop.Downloads))
            return false;
        page.ClaimedKey = fingerprint;
        return true;
    }

    /// <summary>If not, the request waits among the failures for a reload that brings its callback back.</summary>
    private bool HasCallback(Page page)
    {
        try
        {
            page.Code.Spider.CallbacksFor(page.Request);
            return true;
        }
        catch (MissingCallbackException error)
        {
            page.Failure = failures.RecordMissingCallback(page.Request, error);

            // A first piece would replace what an earlier run of the page yielded.
            page.Result.IsFirstPiece = false;
            return false;
        }
    }
}
