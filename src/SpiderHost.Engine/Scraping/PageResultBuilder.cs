using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Scheduling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Takes what a page's callbacks yield, and turns it into the page's result. A great deal goes to the store in pieces.
/// </summary>
internal sealed class PageResultBuilder(CrawlServices crawl, Generation code, QueuedRequest page, Request request)
{
    private const int PieceCount = 2000;
    private const int PieceBytes = 4 << 20;

    private readonly RequestScheduler _filter = new(crawl, code, page.Id);
    private int _bytes;

    public PageResult Result { get; private set; } = new(page);

    public Response? Response { get; set; }

    /// <summary>True once the page has given an item or a request.</summary>
    public bool HasYielded { get; private set; }

    public bool HasRequests { get; private set; }

    /// <summary>
    /// What a hook or a pipeline threw for an item. That costs the one item, and the rest of the page goes on.
    /// </summary>
    public Exception? ItemError { get; private set; }

    private string Url => Response?.Url ?? request.Url;

    public async Task Add(IAsyncEnumerable<object?> outputs, IEnumerable<ISpiderMiddleware> middleware)
    {
        var flat = CallbackOutput.Flatten(outputs, request.Fields);
        foreach (var step in middleware)
            flat = CallbackOutput.Flatten(step.ProcessOutput(Response!, flat), request.Fields);

        await foreach (var output in flat)
        {
            crawl.Stop.Callbacks.ThrowIfCancellationRequested();
            HasRequests |= output is Request;
            if (output is not Request next)
                await AddItem((Item)output);
            else if (!_filter.Add(next, request, Response, Result))
                await PartialItemFor(next);
            HasYielded = true;

            if (Result.Items.Count + Result.Requests.Count >= PieceCount || _bytes >= PieceBytes)
            {
                var piece = Result;
                (Result, _bytes) = (new PageResult(page) { IsFirstPiece = false }, 0);
                await crawl.Commits.Add(piece);
            }
        }
    }

    /// <summary>Adds the item that a request still owes, if it owes one.</summary>
    public Task PartialItemFor(Request unread) =>
        code.Spider.PartialItemFor(unread) is { } item ? AddItem(PlainValue.ToItem(item)) : Task.CompletedTask;

    private async Task AddItem(Item item)
    {
        try
        {
            if (code.Spider.Finish(item, Response) is not { } finished)
            {
                Drop(item, "by ProcessItem");
                return;
            }
            if (code.Files.Length > 0 && crawl.Plan.Sample is null)
                await crawl.Files.Fill(finished = PlainValue.ToItem(finished), code, request, Response);
            foreach (var pipeline in code.Extensions.Pipelines)
                finished = await pipeline.Process(finished, Response)
                    ?? throw new DropException($"by {pipeline.GetType().Name}");
            Store(PlainValue.ToItem(finished));
        }
        catch (DropException drop)
        {
            Drop(item, drop.Message);
        }
        catch (Exception error) when (error is not (MissingArgumentException or OperationCanceledException))
        {
            ItemError ??= error;
            crawl.Signals.Send(SignalKind.ItemFailed, request, Response, item, error: error);
        }
    }

    private void Store(Item item)
    {
        var json = PlainJson.ToBytes(item);
        _bytes += json.Length;
        Result.Items.Add(new StoredItem(item.TypeName, json));
        crawl.Diagnostics.FillRates.Add(item, Url);
        crawl.Signals.Send(SignalKind.ItemScraped, request, Response, item);
    }

    private void Drop(Item item, string reason)
    {
        crawl.Diagnostics.Add("item_dropped_count", $"items dropped ({reason})", Url);
        crawl.Signals.Send(SignalKind.ItemDropped, request, Response, item, reason);
    }
}
