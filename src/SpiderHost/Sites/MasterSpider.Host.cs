using SpiderHost.Rendering;
using SpiderHost.Sites;
using SpiderHost.Sites.Links;
using SpiderHost.Spiders;

namespace SpiderHost;

// What the engine asks of a MasterSpider.
public abstract partial class MasterSpider
{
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
}
