using Serilog;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>Takes one queued request through the stages in order: download, parse, callback and commit.</summary>
internal sealed class PageProcessor(
    PageLoader loader,
    ParseQueue parser,
    PageSaver? saver,
    CallbackRunner callbacks,
    PageCommitter committer,
    Generations generations,
    SpiderState state,
    Secrets secrets,
    ILogger log
)
{
    /// <summary>Null where each page is judged by itself.</summary>
    public required OutageGuard? Outages { get; init; }

    public required ListingTracker Listings { get; init; }

    public required CallbackWatchdog Watchdog { get; init; }

    public required CrashGuard Crashes { get; init; }

    /// <summary>Told of each page before its commit.</summary>
    public event Action<Page>? Scraped;

    public async Task Process(QueuedRequest queued)
    {
        var request = RequestCodec.Decode(secrets.Unseal(queued.Data));
        var page = new Page(Crashes.WithDeaths(queued), request, generations.Hold())
        {
            Activity = Crashes.ActivityFor(queued),
        };
        PageActivity.Current = page.Activity;
        Watchdog.Add(page);
        try
        {
            await Crashes.Run(page, Scrape);
            Scraped?.Invoke(page);
            committer.Commit(page);
        }
        catch (OperationCanceledException) when (page.Abandoned.IsCancellationRequested)
        {
            // The watchdog has committed its failure.
        }
        finally
        {
            Watchdog.Remove(page);
            page.Code.Release();
        }
    }

    private async Task Scrape(Page page)
    {
        page.Journal = state.BeginPage();
        if (Outages?.WasDeferred(page) == true)
            page.Request = page.Request with
            {
                DownloadState = page.Request.DownloadState with { HasFailedBefore = true },
            };
        await Scrape(page, loader.Load);
        if (!page.NeedsBrowser)
            return;

        // The first attempt yielded nothing, so its writes to State are dropped too.
        state.MarkCommitted(state.EndPage(page.Journal, willRunAgain: true));
        page.Journal = state.BeginPage();
        page.NeedsBrowser = false;
        await Scrape(page, loader.LoadRendered);
    }

    private async Task Scrape(Page page, Func<Page, Task<Response?>> load)
    {
        try
        {
            if (await load(page) is not { } response)
                return;
            await parser.Run(response, () =>
            {
                saver?.Save(response, page.Code.Settings);
                return StartCallback(page, () => callbacks.RunCallbacks(page, response));
            });
            if (page.SiteFailure is { } failure)
                await Fail(page, failure);
            else if (page.Sighting is not null)
                await Listings.CheckEnd(page);
        }
        catch (FetchException error) when (page.Code.Spider.Expects(error.Failure))
        {
            log.Debug("The listing ends at {Url}", page.Request.Url);
        }
        catch (FetchException error)
        {
            await Fail(page, error.Failure);
        }
        catch (DropException drop)
        {
            await StartCallback(page, () => callbacks.Drop(page, drop)).Unwrap();
        }
    }

    private async Task Fail(Page page, Failure failure)
    {
        page.IsDeferred = Outages is not null && await Outages.ShouldDefer(page, failure);
        if (page.IsDeferred)
            return;

        await StartCallback(page, () => callbacks.RunErrorCallback(page, failure)).Unwrap();
        if (page.Failure is { Kind: not FailureKind.Script } stored)
            page.Failure = stored with { Listing = await Listings.FindLost(page, failure) };
    }

    private static Task<Task> StartCallback(Page page, Func<Task> callback) =>
        page.Code.Start(async () =>
        {
            page.Activity.IsInCallback = true;
            await callback().WaitAsync(page.Abandoned.Token);
            page.Activity.IsInCallback = false;
        });
}
