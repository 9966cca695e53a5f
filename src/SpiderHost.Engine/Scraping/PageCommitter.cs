using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Downloading.Caching;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>Turns what became of a page into the last piece of its result, and hands that to the store.</summary>
internal sealed class PageCommitter(
    CommitQueue commits,
    ListingTracker listings,
    BlockDetector blocks,
    HttpCache cache,
    GapRecorder gaps,
    VisitRecorder visits,
    FailureRecorder failures,
    JobStore store,
    Secrets secrets
)
{
    public void Commit(Page page)
    {
        if (!page.Activity.TryEnd())
            return;
        if (page.IsDeferred || page.Failure?.Kind == FailureKind.Blocked)
            cache.Evict(page.Request.DownloadState.CacheFiles);
        if (page.IsDeferred)
        {
            _ = commits.Add(LastPiece(page, new(page.Queued) { Kind = ResultKind.Deferred }, willRunAgain: true));
            return;
        }

        var threw = page.Failure?.Kind == FailureKind.Script;
        var result = LastPiece(page, page.Result, willRunAgain: threw || page.Failure?.Kind == FailureKind.Blocked);
        result.Failure = page.Failure;
        result.OtherFailures = page.FileFailures;
        result.KeepsEarlierItems = page.Failure is not null && !threw;
        if (page.Failure is null)
            AddSuccess(page, result);
        else
            result.SharedHashes.Add(PageMarks.Failed(page.Queued));

        // A listing may have moved on by the time its files are tried again. A single record is read afresh, since
        // the links to its files may expire.
        var isWorthKeeping =
            threw || (page.FileFailures.Count > 0 && (result.Items.Count > 1 || page.HasYieldedRequests));
        if (
            isWorthKeeping
            && page.Sighting is not { IsSuspect: true }
            && page.Downloaded?.Body.Length <= page.Code.Settings.KeptPageMaxSize
        )
            result.KeptResponse = ResponseCodec.Encode(page.Downloaded, secrets);

        visits.AddTo(result, page);
        if (store.Incomplete is not null)
            gaps.AddTo(result, page);

        _ = commits.Add(result);
        if (page is { Failure: null, FileFailures: [], Sighting.Page: var repeated })
            blocks.WhenConfirmed(repeated, FailLater(page, repeated));
    }

    /// <summary>Fails a page whose callback is still running. Whatever that yields later is ignored.</summary>
    public void Abandon(Page page, string reason)
    {
        if (!page.Activity.TryEnd())
            return;
        var result = LastPiece(page, new(page.Queued) { IsFirstPiece = page.Result.IsFirstPiece }, willRunAgain: true);
        result.Failure = failures.Record(new Failure(FailureKind.Script, reason, page.Request), isHandled: false);
        _ = commits.Add(result);
        _ = page.Abandoned.CancelAsync();
    }

    private PageResult LastPiece(Page page, PageResult result, bool willRunAgain)
    {
        result.IsLastPiece = true;
        result.IsRereading = page.WasScraped;
        result.Generation = page.Code.Number;
        result.StateWrites = store.State.EndPage(page.Journal!, willRunAgain || page.WasScraped);
        result.ClaimedKey = page.ClaimedKey;
        return result;
    }

    private void AddSuccess(Page page, PageResult result)
    {
        if (page.Response is not { } response)
            return;
        if (!page.WasScraped)
        {
            listings.Count(page);
            if (page.FileCount > 0)
                store.Stats.Increment(StatKeys.Files, page.FileCount);
        }

        var isEmptyNextPage =
            !page.HasYielded
            && response.Queries?.Missed > 0
            && page.Request.ListingState.Paging?.Number is null
            && ListingTracker.IsNextPage(page);
        if (isEmptyNextPage || page.Sighting is { IsSuspect: true })
            result.OtherFailures = [.. result.OtherFailures, failures.Suspicion(page.Request)];
        if (result.OtherFailures.Count > 0)
            result.SharedHashes.Add(PageMarks.Scraped(page.Queued));
        result.MayRunAgain = page.Sighting is not null;

        // Later redirects to what may be a block page must not be dropped as its duplicates.
        if (page.Sighting is null || response.Redirects.Count == 0)
            result.FinishedKey = page.ClaimedKey;
    }

    /// <summary>The action holds nothing of the page's code, which may be unloaded before it is called.</summary>
    private Action FailLater(Page page, RepeatedPage repeated)
    {
        var (queued, request, visit) = (page.Queued, page.Request, visits.Of(page, VisitFlags.Failed));

        var listing = ListingTracker.ListingOf(page) is { } lost ? lost with { IsFirstPage = false } : null;
        return () =>
        {
            cache.Evict(request.DownloadState.CacheFiles);
            var failure = failures.Record(
                new Failure(FailureKind.Blocked, BlockDetector.Message, request) { Response = repeated.Example },
                isHandled: false
            );
            var result = new PageResult(queued)
            {
                Kind = ResultKind.LateFailure,
                Failure = failure with { Listing = listing },
            };
            result.SharedHashes.Add(PageMarks.Scraped(queued));
            result.Visits.Add(visit);
            _ = commits.Add(result);
        };
    }
}
