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
    CommitQueue commits,
    Generations generations,
    SpiderState state,
    Secrets secrets,
    ILogger log
)
{
    public async Task Process(QueuedRequest queued)
    {
        var page = new Page(queued, RequestCodec.Decode(secrets.Unseal(queued.Data)), generations.Hold());
        try
        {
            var journal = state.BeginPage();
            await Scrape(page, loader.Load);
            if (page.NeedsBrowser)
            {
                // The first attempt yielded nothing, so its writes to State are dropped too.
                state.MarkCommitted(state.EndPage(journal, willRunAgain: true));
                journal = state.BeginPage();
                page.NeedsBrowser = false;
                await Scrape(page, loader.LoadRendered);
            }

            _ = commits.Add(Complete(page, journal));
        }
        finally
        {
            page.Code.Release();
        }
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
                return page.Code.Start(() => callbacks.RunCallbacks(page, response));
            });
        }
        catch (FetchException error) when (page.Code.Spider.Expects(error.Failure))
        {
            log.Debug("The listing ends at {Url}", page.Request.Url);
        }
        catch (FetchException error)
        {
            await page.Code.Run(() => callbacks.RunErrorCallback(page, error.Failure));
        }
        catch (DropException drop)
        {
            await page.Code.Run(() => callbacks.Drop(page, drop));
        }
    }

    private PageResult Complete(Page page, StateJournal journal)
    {
        var result = page.Result;
        var willRunAgain = page.Failure?.Kind == FailureKind.Script;
        result.IsLastPiece = true;
        result.Failure = page.Failure;
        result.Generation = page.Code.Number;
        result.StateWrites = state.EndPage(journal, willRunAgain);
        result.ClaimedKey = page.ClaimedKey;
        if (page.Failure is null)
        {
            result.FinishedKey = page.ClaimedKey;
            var gaveOnlyItems = page is { HasYielded: true, HasYieldedRequests: false, Response: not null };
            if (gaveOnlyItems && page.Code.Spider.MayBeDetail(page.Request))
                result.DetailKey = DetailHistory.KeyOf(page.Request.Address);
        }

        if (willRunAgain && page.Downloaded?.Body.Length <= page.Code.Settings.KeptPageMaxSize)
            result.KeptResponse = ResponseCodec.Encode(page.Downloaded, secrets);
        return result;
    }
}
