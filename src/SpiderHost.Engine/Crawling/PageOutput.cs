using System.Collections;
using SpiderHost.Engine.Jobs;
using SpiderHost.Items;

namespace SpiderHost.Engine.Crawling;

/// <summary>Takes what a page's callbacks yield, and turns it into the page's result. A great deal goes to the store in pieces.</summary>
internal sealed class PageOutput(CrawlServices crawl, Generation code, QueuedRequest page, Request request)
{
    private const int PieceCount = 2000;
    private const int PieceBytes = 4 << 20;
    private const int MaxNesting = 32;

    private readonly RequestFilter _filter = new(crawl, code);
    private int _bytes;

    public PageResult Result { get; private set; } = new(page);

    public Response? Response { get; set; }

    /// <summary>True once the page has given an item or a request.</summary>
    public bool HasYielded { get; private set; }

    public async ValueTask Add(object? output, int nesting = 0)
    {
        crawl.Stop.Callbacks.ThrowIfCancellationRequested();
        switch (output)
        {
            case null:
                return;
            case Request next:
                HasYielded = true;
                if (!_filter.Add(next, request, Response, Result))
                    Salvage(next);
                break;
            case string or byte[] or Selector or SelectorList or Form:
                throw new UsageException($"A callback yielded a {output.GetType().Name.Replace("Node", "")}, which is neither an item nor a request. "
                    + (output is Form ? "Call Submit() on it." : "For an item write new { name = value }, and for a link response.Follow(url)."));
            case IAsyncEnumerable<object?> sequence when nesting < MaxNesting:
                await foreach (var each in sequence)
                    await Add(each, nesting + 1);
                return;
            case IEnumerable sequence when nesting < MaxNesting && !PlainValue.IsDictionary(output):
                foreach (var each in sequence)
                    await Add(each, nesting + 1);
                return;
            default:
                AddItem(output);
                break;
        }

        if (Result.Items.Count + Result.Requests.Count >= PieceCount || _bytes >= PieceBytes)
        {
            var piece = Result;
            (Result, _bytes) = (new PageResult(page) { IsFirstPiece = false }, 0);
            await crawl.Commits.Add(piece);
        }
    }

    /// <summary>Adds the item that a request still owes, if it owes one.</summary>
    public void Salvage(Request unread)
    {
        if (code.Spider.Salvage(unread) is { } item)
            AddItem(item);
    }

    private void AddItem(object output)
    {
        HasYielded = true;
        var item = PlainValue.ToItem(output);
        if (request.Fields.Count > 0 && output is not Item { HasCarriedFields: true })
            item = PlainValue.ToItem(request.Fields).Then(item);

        if (code.Spider.Finish(item, Response) is not { } finished)
        {
            crawl.Findings.Add("item_dropped_count", "items dropped by ProcessItem", Response?.Url ?? request.Url);
            return;
        }
        var json = PlainJson.ToBytes(PlainValue.From(finished));
        _bytes += json.Length;
        Result.Items.Add(new StoredItem(finished.TypeName, json));
    }
}
