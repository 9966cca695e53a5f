using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>
/// Notes in a page's result the queries that found nothing, so that it can be read again after a repair.
/// </summary>
internal sealed class GapRecorder(Secrets secrets)
{
    // A field that is rightly empty on most pages must not slow the crawl. Pages beyond this are downloaded again.
    private const long MaxBodyBytes = 32 << 20;

    private long _bodyBytes;

    public void AddTo(PageResult result, Page page)
    {
        // The listing may be read again, and hand this page other values.
        result.MayRunAgain |= page.Request.Fields.Count > 0 || page.Request.ListingState.LineKey is not null;
        if (page is not { Failure: null, Response.Queries: { } tally, Downloaded: { } response })
            return;

        if (tally.EmptyQueries is { } queries)
        {
            result.MayRunAgain = true;
            result.Gaps = new([.. queries.Where(page.Code.Spider.Asks).Select(secrets.Hide)], page.Code.Version)
            {
                DroppedItems = tally.DroppedItems?.ConvertAll(WithoutValues) ?? [],
            };
        }

        var isIncomplete = result.Gaps is not null || page.Request.Fields.Values.Any(FillRates.IsEmpty);
        var size = response.Body.Length;
        if (
            isIncomplete
            && page.Sighting is not { IsSuspect: true }
            && size <= page.Code.Settings.KeptPageMaxSize
            && Interlocked.Add(ref _bodyBytes, size) <= MaxBodyBytes
        )
            result.KeptResponse ??= ResponseCodec.Encode(response, secrets);
    }

    // The fill rates need to know only which fields had a value.
    private static Item WithoutValues(Item item) =>
        new(
            item.Where(field => !FillRates.IsEmpty(field.Value))
                .Select(field => KeyValuePair.Create(field.Key, (object?)true))
        );
}
