using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.History;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Selectors;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>
/// Filters and ranks the requests that a spider yields, and adds them to a result for the store to queue.
/// </summary>
internal sealed class RequestScheduler(
    LinkFilter links,
    DuplicateFilter duplicates,
    OffsiteFilter offsite,
    DetailHistory finishedDetails,
    RecordKeys keys,
    Secrets secrets,
    Stats stats,
    CrawlDiagnostics diagnostics
)
{
    public void AddStart(Request request, RequestProducer producer, PageResult result)
    {
        request = request with { Depth = 0, Source = request.Source with { IsStart = true } };
        if (request.ParsedUrl is { } url)
        {
            offsite.AddStartOrigin(url, result.SharedHashes);
            offsite.AddStartHost(url, producer.Code, result.SharedHashes);
            Enqueue(request, url, producer, result);

            // A message skips the duplicate filter, but a link to its page is still a duplicate.
            if (request is { Source.MessageId: not null, DontFilter: true })
                result.SharedHashes.Add(RequestFingerprint.Of(request, url));
            return;
        }

        // A start URL that is no URL fails when its turn comes, and is recorded like any other failure.
        var data = Encode(request);
        result.Requests.Add(
            new NewRequest(MessageKey(request, Hash.Of(request.Url)) ?? producer.RerunKey(data), "", 0, data)
        );
    }

    /// <summary>
    /// False if the request's page will not be scraped. A duplicate gives true, as its page is scraped once.
    /// </summary>
    public bool Add(Request request, Request parent, Response? page, RequestProducer producer, PageResult result)
    {
        var referrer = page?.Url ?? parent.Url;
        var url = request.ParsedUrl ?? page?.Resolve(request.Url);
        if (url is null || (url.IsFile && parent.Source.LocalRoot is null))
        {
            diagnostics.AddSkippedLink(request.Url, referrer);
            return false;
        }

        var isRetry = request.RetryState.Reason is not null;
        request = request with
        {
            Depth = isRetry ? request.Depth : parent.Depth + 1,
            Referrer = isRetry ? request.Referrer : referrer,
            Source = request.Source with
            {
                IsFromPublic = parent.Source.IsFromPublic || page?.IsFromPublic == true,
                LocalRoot = url.IsFile ? parent.Source.LocalRoot : null,
            },
        };
        if (links.Drops(request, url, producer.Code.Settings))
            return false;
        Enqueue(
            request,
            url,
            producer,
            result,
            producer.MarkOf(request, url, parent.ListingState.Paging?.FirstUrl ?? referrer)
        );
        return true;
    }

    /// <summary>
    /// Throws for a mistake in the request now, while the error can still name the line that made it.
    /// </summary>
    private static void Validate(Request request)
    {
        if (request.Encoding is not null && Charsets.Find(request.Encoding) is null)
            throw new UsageException(
                $"The request's Encoding '{request.Encoding}' is not known. Give one like utf-8 or windows-1251."
            );
        if (request.WaitFor is { } query)
            Query.Any(query);
    }

    /// <summary>A key that drops a queue's message only if that very message was delivered before.</summary>
    private static ulong? MessageKey(Request request, ulong fingerprint) =>
        request.Source.MessageId is { } id ? Hash.Of(id) + fingerprint : null;

    private void Enqueue(
        Request request,
        WebUrl url,
        RequestProducer producer,
        PageResult result,
        LineMark? line = null
    )
    {
        var settings = producer.Code.Settings;
        if (url.Fragment is not null && (!url.HasAppRoute || request.RenderUnder(settings) == RenderMode.Never))
            url = url with { Fragment = null };

        ulong? fingerprint = request switch
        {
            { DontFilter: false } => RequestFingerprint.Of(request, url),
            { Source.MessageId: null } => null,
            _ => MessageKey(request, RequestFingerprint.Of(request, url)),
        };
        var mayTakeOver = line is not null && producer.IsRereading;
        if (fingerprint is not null && !mayTakeOver && duplicates.Drops(request, fingerprint.Value))
            return;
        if (settings.SkipFinishedDetails && TrySkip(request, url, producer.Code, result))
            return;

        Validate(request);
        links.WatchForTraps(request, url);
        stats.Max("request_depth_max", request.Depth);
        var rank = ((long)request.Depth * settings.DepthPriority) - request.Priority;
        var data = Encode(request with { Url = url.ToString() });
        var queued = new NewRequest(fingerprint ?? producer.RerunKey(data), url.Authority, rank, data) { Line = line };

        // A listing's next page goes ahead of its lines, so that the queue does not run dry while it downloads.
        result.Requests.Insert(request.ListingState.Paging is null ? result.Requests.Count : 0, queued);
    }

    private bool TrySkip(Request request, WebUrl url, Generation code, PageResult result)
    {
        if (!code.Spider.MayBeDetail(request))
            return false;

        var (page, line) = (PageVisit.HashOf(url), keys.HashOfLine(code.Spider.LineValuesOf(request)));
        if (!finishedDetails.TrySkip(page, line, code.Settings.RefreshDetailsAfter))
            return false;

        var parent = request.Referrer is { } referrer ? PageVisit.HashOf(WebUrl.Parse(referrer)) : 0;
        result.Visits.Add(new(page, parent, VisitFlags.Skipped) { Line = line });
        diagnostics.Add(
            StatKeys.SkippedDetails,
            "detail pages skipped, as earlier jobs finished them (SkipFinishedDetails)",
            url.WithoutFragment
        );
        return true;
    }

    private byte[] Encode(Request request) => secrets.Seal(RequestCodec.Encode(request));
}
