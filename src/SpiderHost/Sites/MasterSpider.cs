using SpiderHost.Rendering;
using SpiderHost.Sites;
using SpiderHost.Sites.Links;
using SpiderHost.Spiders;

namespace SpiderHost;

/// <summary>
/// A spider for the usual site: a listing, a detail page for each line, and a next page. Describe it in
/// <see cref="Site"/>.
/// </summary>
public abstract class MasterSpider : Spider
{
    /// <summary>The description of the site. It is read once.</summary>
    protected abstract Site Site { get; }

    /// <summary>The site's <c>StartUrl</c> and <c>StartUrls</c>.</summary>
    protected override IEnumerable<string> StartUrls =>
        Description.StartUrl is { } url ? Description.StartUrls.Prepend(url) : Description.StartUrls;

    /// <summary>False while a spider is still working out its site, which is then not kept.</summary>
    private protected virtual bool KnowsSite => true;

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

    internal override void Check()
    {
        base.Check();
        _ = Levels;
    }

    internal override IEnumerable<Callback> CallbacksFor(Request request) =>
        request is { Callback: null, Source.IsStart: true } ? [ParseStart] : base.CallbacksFor(request);

    internal override IReadOnlyList<Expectation> ExpectationsFor(Request request) =>
        request switch
        {
            { Callback: null, Source.IsStart: true } => Callbacks.IsOverridden(nameof(ParseStart))
                ? []
                : [.. SiteExpectations.OnEntry(Description)],
            { Callback: null or nameof(Parse) } =>
            [
                .. SiteExpectations.OnListing(Levels[request.ListingState.Level].Listing),
            ],
            { Callback: nameof(ParseItem) } =>
            [
                .. SiteExpectations.OnDetail(Levels[request.ListingState.Level].Listing),
            ],
            _ => [],
        };

    internal override IEnumerable<SpiderQuery> QueriesFor(Request request) =>
        request switch
        {
            { Callback: null, Source.IsStart: true } => SiteQueries.OnEntry(Levels[0]),
            { Callback: null or nameof(Parse) } => SiteQueries.OnListing(Levels[request.ListingState.Level]),
            { Callback: nameof(ParseItem) } => SiteQueries.OnDetail(Levels[request.ListingState.Level]),
            _ => [],
        };

    internal override bool HasQueriesInCode(Request request) =>
        request.Callback is not (null or nameof(Parse) or nameof(ParseItem))
        || ((string[])[nameof(ParseStart), nameof(Parse), nameof(ParseItem)]).Any(hook => Callbacks.IsOverridden(hook));

    internal override RequestOptions? OptionsFor(Request request) =>
        request switch
        {
            { Callback: nameof(ParseItem) } => Levels[request.ListingState.Level].Listing.DetailRequest,
            { Source.IsStart: true } => Description.StartRequest,
            _ => Levels[request.ListingState.Level].Listing.NextRequest,
        };

    internal override bool Expects(Failure failure) =>
        failure
            is { Request.ListingState.Paging.Number: not null, Kind: FailureKind.Status, Response.Status: 404 or 410 };

    internal override IEnumerable<FileField> ListFiles() => Levels.AllFiles.Concat(base.ListFiles());

    internal override bool MayBeDetail(Request request)
    {
        if (request.Callback == nameof(ParseItem))
            return Levels[request.ListingState.Level].Detail is null && !PostBack.IsOne(request);

        // With no listing at all, each start page is its own detail page.
        return request.Source.IsStart
            && Description is { HasLines: false, NextUrl: null, Counter: null, DetailListing: null, Containers: [] };
    }

    internal override IEnumerable<KeyValuePair<string, object?>> LineValuesOf(Request request) =>
        request.Fields.Where(field => Levels[request.ListingState.Level].Listing.OnLine.Has(field.Key));

    internal override Item? PartialItemFor(Request request) =>
        request.ListingState.NeedsItem
            ? Levels[request.ListingState.Level]
                .FinishWithoutDetail(
                    Carried(request.Fields),
                    "whose detail page was not read",
                    request.Url,
                    tally: null,
                    isFailure: true
                )
            : null;

    // A listing on a detail page is asked for at the level above it.
    internal override int ListingLevelOf(Request request) =>
        request.Callback == nameof(ParseItem) && Levels[request.ListingState.Level].Detail is { } inner
            ? inner.Number
            : request.ListingState.Level;

    internal override PageRole RoleOf(Request request)
    {
        if (request.Callback is not (null or nameof(Parse) or nameof(ParseItem)))
            return PageRole.Unknown;
        if (MayBeDetail(request))
            return PageRole.Detail;
        var isEntry = request.Callback == nameof(ParseItem) || request.Source.IsStart;
        var followsEntry = !isEntry && Levels[request.ListingState.Level].Listing.FirstPageUrl is not null;
        return request.ListingState.Paging is not null || followsEntry
            ? PageRole.LaterInListing
            : PageRole.FirstOfListing;
    }

    // The signatures of a Site have two lines. A query of one line is that of a hook.
    internal override bool Asks(string signature) =>
        Signatures.Contains(signature) || (!signature.Contains('\n') && base.Asks(signature));

    internal override IEnumerable<string> KnownFields =>
        ((string[])[nameof(Parse), nameof(ParseItem), nameof(ProcessItem)]).Any(hook => Callbacks.IsOverridden(hook))
            ? []
            : Levels.FieldNames;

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
        var level = line.Level;
        if (level.DropIfIncomplete(line.Fields, response.Url, response.Queries))
            return One(null);
        if (!level.Listing.HasLines)
            return ParseItem(
                response.For(
                    response.Request with
                    {
                        Fields = new ValueSet(line.Fields),
                        ListingState = response.Request.ListingState with { Level = level.Number },
                    }
                )
            );
        if (level.Listing.DetailUrl is null)
            return One(level.Finish(line.Fields, response));
        if (line.DetailUrl is null)
            return One(level.FinishWithoutDetail(line.Fields, "with no detail link", response.Url, response.Queries));
        var detail = Follow(response, line.DetailUrl, ParseItem);
        return One(
            (level.Listing.DetailRequest?.ApplyTo(detail, number: null, cursor: null) ?? detail).WithoutState() with
            {
                Fields = new ValueSet(line.Fields),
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
