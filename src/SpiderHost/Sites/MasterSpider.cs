using SpiderHost.Sites;
using SpiderHost.Sites.Links;

namespace SpiderHost;

/// <summary>
/// A spider for the usual site: a listing, a detail page for each line, and a next page. Describe it in
/// <see cref="Site"/>.
/// </summary>
public abstract partial class MasterSpider : Spider
{
    /// <summary>The description of the site. It is read once.</summary>
    protected abstract Site Site { get; }

    /// <summary>The site's <c>StartUrl</c> and <c>StartUrls</c>.</summary>
    protected override IEnumerable<string> StartUrls =>
        Description.StartUrl is { } url ? Description.StartUrls.Prepend(url) : Description.StartUrls;

    /// <summary>False while a spider is still working out its site, which is then not kept.</summary>
    private protected virtual bool KnowsSite => true;

    // A delegate finds its method once, which is slow, so the same one serves every line.
    private Callback ItemCallback => field ??= ParseItem;

    private Site Description => field ?? (KnowsSite ? field = Site : Site);

    private SiteLevel Levels =>
        field ?? (KnowsSite ? field = new(Description, Context.Diagnostics) : new(Description, Context.Diagnostics));

    private HashSet<string> Signatures => KnowsSite ? field ??= [.. Levels.Signatures] : [];

    /// <summary>A request for each start URL, made as the site's <c>StartRequest</c> says.</summary>
    protected override IAsyncEnumerable<Request> StartRequests() =>
        base.StartRequests()
            .Select(request =>
                Description.StartRequest?.ApplyTo(request, Description.Counter?.NumberOf(request.Url), cursor: null)
                ?? request
            );

    /// <summary>
    /// Gets each start page. Override it where the listing lies behind a form, and send the result to
    /// <see cref="Parse"/>.
    /// </summary>
    protected virtual IAsyncEnumerable<object> ParseStart(Response response) => EnterListing(response);

    /// <summary>
    /// Gets each listing page, at every level. It yields the next page, and an item or a detail request for each line.
    /// </summary>
    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        var state = response.Request.ListingState;
        var page = new ListingPage(response, Levels[state.Level]);
        if (page.IsRepeat)
        {
            Context.Diagnostics.Add(
                "listing/repeated_page_count",
                "listings ended at a page seen already",
                response.Url
            );
            yield break;
        }
        if (page.IsEmpty)
        {
            if (state.Paging is { Number: null })
                Context.Diagnostics.Add(
                    "listing/empty_page_count",
                    "listings ended at a page with no lines",
                    response.Url
                );
            if (
                state.NeedsItem
                && Levels[state.Level]
                    .FinishWithoutDetail(
                        Carried(page.Fields),
                        "whose own listing is empty",
                        response.Url,
                        response.Queries
                    )
                    is { } item
            )
                yield return item;
            yield break;
        }

        foreach (var line in page.NewLines)
        {
            await foreach (var output in ParseLine(line, response))
                yield return output;
        }
        foreach (var link in page.NextLinks)
        {
            if (page.NextRequest(link, text => NextUrlParser(text, response)) is { } next)
                yield return next with
                {
                    Callback = next.Callback ?? nameof(Parse),
                };
        }
        page.Error?.Throw();
    }

    /// <summary>
    /// Gets each detail page, with its line's values in <c>response.Fields</c>. It yields the item, or goes into the
    /// page's own listing.
    /// </summary>
    protected virtual async IAsyncEnumerable<object> ParseItem(Response response)
    {
        var state = response.Request.ListingState;
        var level = Levels[state.Level];
        var item = level.Listing.OnDetailPage.Read(response.Root, Carried(response.Fields));
        if (level.Detail is { } detail)
        {
            var inner = response.Request with
            {
                Fields = new ValueSet(item),
                ListingState = state with { Level = detail.Number, Paging = null },
            };
            await foreach (var output in EnterListing(response.For(inner)))
                yield return output;
        }
        else if (level.Finish(item, response) is not null)
        {
            yield return item;
        }
    }

    /// <summary>
    /// Turns a match of <c>NextUrl</c>, as the page wrote it, into the next page's request. Null stops.
    /// </summary>
    protected virtual Request? NextUrlParser(string nextUrl, Response response)
    {
        // APIs end their listings with these.
        if (nextUrl is "false" or "null" or "None" or "undefined" or "0" or "-1")
            return null;
        var isLink = !response.StaysOnPage(nextUrl) && nextUrl is not ("true" or ['{' or '[', ..]);
        if (isLink && (response.UrlJoin(nextUrl) is not null || PostBack.Of(nextUrl, response) is not null))
            return Follow(response, nextUrl, Parse);
        Context.Diagnostics.Add(
            "listing/unusable_next_count",
            "next links that lead to no page (NextUrlParser can read them)",
            $"\"{Text.Spelling.Shorten(nextUrl)}\" on {response.Url}"
        );
        return null;
    }

    private static Item Carried(IEnumerable<KeyValuePair<string, object?>> fields) =>
        new(fields) { HasCarriedFields = true };

    private static Request Follow(Response response, string link, Callback callback) =>
        PostBack.Of(link, response)?.ToRequest(response, callback) ?? response.Follow(link, callback);

    private IAsyncEnumerable<object> EnterListing(Response response)
    {
        var state = response.Request.ListingState;
        if (Levels[state.Level].Listing.FirstPageUrl is not { } first)
            return Parse(response);
        var link = first
            .ReadLinks(first.Select(response.Root), response, $"{Levels[state.Level].Prefix}FirstPageUrl")
            .FirstOrDefault();
        return One(
            link is null
                ? PartialItemFor(response.Request)
                : Follow(response, link, Parse) with
                {
                    Source = response.Request.Source with { IsStart = false },
                    ListingState = state,
                    RetryState = response.Request.RetryState,
                }
        );
    }

    private IAsyncEnumerable<object> ParseLine(Line line, Response response)
    {
        var (level, fields) = (line.Level, line.ToItem());
        if (level.DropIfIncomplete(fields, response.Url, response.Queries))
            return One(null);
        if (!level.Listing.HasLines)
            return ParseItem(
                response.For(
                    response.Request with
                    {
                        Fields = new ValueSet(fields),
                        ListingState = response.Request.ListingState with { Level = level.Number },
                    }
                )
            );
        if (level.Listing.DetailUrl is null)
            return One(level.Finish(fields, response));
        if (line.DetailUrl is null)
            return One(level.FinishWithoutDetail(fields, "with no detail link", response.Url, response.Queries));
        var detail = Follow(response, line.DetailUrl, ItemCallback);
        return One(
            (level.Listing.DetailRequest?.ApplyTo(detail, number: null, cursor: null) ?? detail).WithoutState() with
            {
                Fields = new ValueSet(fields),
                ListingState = new()
                {
                    Level = level.Number,
                    LineKey = line.Key,
                    NeedsItem = true,
                },
            }
        );
    }

    private static async IAsyncEnumerable<object> One(object? output)
    {
        if (output is not null)
            yield return output;
    }
}
