using SpiderHost.Engine.Downloading.Retries;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Scraping;

/// <summary>Adds what a callback yields to its page's result. A large result goes to the store in pieces.</summary>
internal sealed class OutputCollector(
    ItemProcessor items,
    RequestScheduler scheduler,
    CommitQueue commits,
    CrawlStop stop,
    Stats stats
)
{
    private const int MaxPieceCount = 2000;
    private const int MaxPieceBytes = 4 << 20;

    public async Task Collect(
        Page page,
        IAsyncEnumerable<object?> outputs,
        IEnumerable<ISpiderMiddleware> middleware,
        Func<object, bool>? admits = null
    )
    {
        var flat = CallbackOutput.Flatten(outputs, page.Request.Fields, admits);
        foreach (var step in middleware)
            flat = CallbackOutput.Flatten(step.ProcessOutput(page.Response!, flat), page.Request.Fields);

        await foreach (var output in flat)
        {
            stop.Callbacks.ThrowIfCancellationRequested();
            page.Abandoned.Token.ThrowIfCancellationRequested();
            page.Activity.Progress++;
            if (output is Request request)
                await AddRequest(page, request);
            else
                await items.Process((Item)output, page);
            page.HasYielded = true;
            if (
                page.Result.Items.Count + page.Result.Requests.Count >= MaxPieceCount
                || page.ResultBytes >= MaxPieceBytes
            )
                await CommitPiece(page);
        }
    }

    /// <summary>
    /// For a request whose page will not be scraped: adds the item built from the fields it carries, if any.
    /// </summary>
    public Task AddPartialItem(Page page, Request request) =>
        page.Code.Spider.PartialItemFor(request) is { } item
            ? items.Process(PlainValue.ToItem(item), page)
            : Task.CompletedTask;

    private Task AddRequest(Page page, Request request)
    {
        page.HasYieldedRequests = true;
        if (request.RetryState.Reason is { } reason)
            CountRetry(page, request, reason);
        var isScheduled = scheduler.Add(request, page.Request, page.Response, page.Producer, page.Result);
        return isScheduled ? Task.CompletedTask : AddPartialItem(page, request);
    }

    /// <summary>Fails the page if its callback has asked for it again too often.</summary>
    private void CountRetry(Page page, Request retry, string reason)
    {
        if (retry.RetryState.Count <= RetryPolicy.MaxRetries(retry, page.Code.Settings))
        {
            RetryPolicy.Count(stats, reason);
            return;
        }

        stats.Increment(StatKeys.RetriesExhausted);
        var message = $"still no good after its retries: {reason}";
        throw new FetchException(
            new Failure(FailureKind.Content, message, page.Response?.Request ?? retry) { Response = page.Response }
        );
    }

    private Task CommitPiece(Page page)
    {
        var piece = page.Result;
        piece.IsRereading = page.WasScraped;
        page.Result = new PageResult(page.Queued) { IsFirstPiece = false };
        page.ResultBytes = 0;
        return commits.Add(piece);
    }
}
