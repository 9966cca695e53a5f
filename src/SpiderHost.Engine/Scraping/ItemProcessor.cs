using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Scraping;

/// <summary>Takes an item through ProcessItem, its file downloads and the pipelines, into its page's result.</summary>
internal sealed class ItemProcessor(
    FilesPipeline? files,
    DuplicateItemFilter duplicates,
    SignalDispatcher signals,
    CrawlDiagnostics diagnostics
)
{
    public async Task Process(Item item, Page page)
    {
        try
        {
            var finished = page.Code.Spider.Finish(item, page.Response);
            if (finished is null)
                Drop(item, page, "by ProcessItem");
            else
                Add(await RunPipelines(finished, page), page);
        }
        catch (DropException drop)
        {
            Drop(item, page, drop.Message);
        }
        catch (Exception error) when (error is not (MissingArgumentException or OperationCanceledException))
        {
            page.ItemError ??= error;
            signals.Send(SignalKind.ItemFailed, page.Request, page.Response, item, error: error);
        }
    }

    private async ValueTask<Item> RunPipelines(Item item, Page page)
    {
        if (files is not null && page.Code.Files.Length > 0)
        {
            item = PlainValue.ToItem(item);
            await files.Process(item, page);
        }

        foreach (var pipeline in page.Code.Extensions.Pipelines)
            item = await pipeline.Process(item, page.Response)
                ?? throw new DropException($"by {pipeline.GetType().Name}");
        return PlainValue.ToItem(item);
    }

    private void Add(Item item, Page page)
    {
        var stored = new StoredItem(item.TypeName, PlainJson.ToBytes(item));
        if (!duplicates.Admits(stored, page))
        {
            Drop(item, page, "the job has one with the same ItemKey");
            return;
        }

        page.ResultBytes += stored.Json.Length;
        page.Result.Items.Add(stored);
        diagnostics.FillRates.Add(item, page.Url);
        signals.Send(SignalKind.ItemScraped, page.Request, page.Response, item);
    }

    private void Drop(Item item, Page page, string reason)
    {
        diagnostics.Add("item_dropped_count", $"items dropped ({reason})", page.Url);
        signals.Send(SignalKind.ItemDropped, page.Request, page.Response, item, reason);
    }
}
