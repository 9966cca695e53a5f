using System.IO.Hashing;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Downloading;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scheduling;

/// <summary>Decides whether a request that a spider yielded is queued, and counts each one that is not.</summary>
/// <param name="crawl">The crawl.</param>
/// <param name="code">The code that yields the requests.</param>
/// <param name="source">The page that yields them, 0 for the start requests, or null for what never runs twice.</param>
internal sealed class RequestScheduler(CrawlServices crawl, Generation code, long? source)
{
    private const string Duplicate = "duplicate";

    private HashSet<ulong>? _unfiltered;

    /// <summary>Tells the listeners which requests a commit queued, and which it found to be duplicates.</summary>
    public static void SignalOutcomes(CrawlServices crawl, IEnumerable<PageResult> results)
    {
        foreach (var request in crawl.Signals.HasListeners ? results.SelectMany(result => result.Requests) : [])
        {
            var kind = request.WasQueued ? SignalKind.RequestScheduled : SignalKind.RequestDropped;
            crawl.Signals.Send(
                kind,
                RequestCodec.Decode(crawl.Secrets.Unseal(request.Data)),
                reason: request.WasQueued ? null : Duplicate
            );
        }
    }

    public void AddStart(Request request, PageResult result)
    {
        request = request with { Depth = 0, Source = request.Source with { IsStart = true } };
        if (request.ParsedUrl is { } url)
        {
            crawl.Scope.AddStartOrigin(url, result.Marks);
            crawl.Scope.AddStartHost(url, code, result.Marks);
            Queue(request, url, result);
        }
        else
        {
            // It fails when its turn comes, and is recorded like any other failure.
            var data = Encode(request);
            result.Requests.Add(new NewRequest(RerunKey(data), "", 0, data));
        }
    }

    /// <summary>False if the request is turned away. A duplicate is not: its page is, or will be, read.</summary>
    public bool Add(Request request, Request parent, Response? page, PageResult result)
    {
        var from = page?.Url ?? parent.Url;
        if (
            (request.ParsedUrl ?? page?.Resolve(request.Url)) is not { } url
            || (url.IsFile && parent.Source.LocalRoot is null)
        )
        {
            crawl.Diagnostics.AddSkippedLink(request.Url, from);
            return false;
        }

        if (request.RetryState.Reason is { } reason)
            CountRetry(request, reason, page);
        else
            request = request with { Depth = parent.Depth + 1, Referrer = from };
        request = request with
        {
            Source = request.Source with
            {
                IsFromPublic = parent.Source.IsFromPublic || page?.IsFromPublic == true,
                LocalRoot = url.IsFile ? parent.Source.LocalRoot : null,
            },
        };
        if (Objection(request, url) is var (statistic, what))
        {
            crawl.Diagnostics.Add(statistic, what, Spelling.Shorten(url.WithoutFragment, 200));
            crawl.Signals.Send(SignalKind.RequestDropped, request, reason: statistic.Split('/')[0]);
            return false;
        }
        Queue(request, url, result);
        return true;
    }

    private void CountRetry(Request request, string reason, Response? page)
    {
        if (request.RetryState.Count > RetryMiddleware.RetriesAllowed(request, code.Settings))
        {
            crawl.Stats.Increment(StatKeys.RetriesExhausted);
            throw new FetchException(
                new Failure(FailureKind.Content, $"still no good after its retries: {reason}", page?.Request ?? request)
                {
                    Response = page,
                }
            );
        }
        RetryMiddleware.Count(crawl.Stats, reason);
    }

    private (string Statistic, string What)? Objection(Request request, WebUrl url)
    {
        var settings = code.Settings;
        if (!crawl.Scope.Allows(request, url))
            return ("offsite/filtered", "off-site links skipped (AllowedDomains)");
        if (settings.DepthLimit > 0 && request.Depth > settings.DepthLimit)
            return ("depth/request_ignored_count", "links skipped for their depth (DepthLimit)");
        if (settings.UrlLengthLimit > 0 && request.Url.Length > settings.UrlLengthLimit)
            return ("urllength/request_ignored_count", "links skipped for their length (UrlLengthLimit)");
        return null;
    }

    private void Queue(Request request, WebUrl url, PageResult result)
    {
        if (url.Fragment is not null && (!url.HasAppRoute || request.RenderUnder(code.Settings) == RenderMode.Never))
            url = url with { Fragment = null };

        // Most links of a site lead to pages already seen, so those are dropped before the cost of storing them.
        ulong? key = request.DontFilter ? null : RequestFingerprint.Of(request, url);
        if (key is not null && crawl.Store.HasSeen(key.Value))
        {
            crawl.Stats.Increment(StatKeys.Duplicates);
            crawl.Signals.Send(SignalKind.RequestDropped, request, reason: Duplicate);
            return;
        }
        if (code.Settings.SkipFinishedDetails && code.Spider.MayBeDetail(request) && crawl.DetailHistory.Contains(url))
        {
            crawl.Diagnostics.Add(
                "detail/skipped_count",
                "detail pages skipped, as earlier jobs finished them (SkipFinishedDetails)",
                url.WithoutFragment
            );
            return;
        }
        if (request.Encoding is not null && Charsets.Find(request.Encoding) is null)
            throw new UsageException(
                $"The request's Encoding '{request.Encoding}' is not known. Give one like utf-8 or windows-1251."
            );

        if (request.WaitFor is { } query)
            Selectors.Query.Any(query);

        crawl.Stats.Max("request_depth_max", request.Depth);
        var rank = ((long)request.Depth * code.Settings.DepthPriority) - request.Priority;
        var data = Encode(request with { Url = url.ToString() });
        var queued = new NewRequest(key ?? RerunKey(data), url.Authority, rank, data);

        // A listing's next page goes ahead of its lines, so that the queue does not run dry while it downloads.
        result.Requests.Insert(request.ListingState.Paging is null ? result.Requests.Count : 0, queued);
    }

    private byte[] Encode(Request request) => crawl.Secrets.Seal(RequestCodec.Encode(request));

    // A request that skips the duplicate filter must still not be queued twice when its source runs again.
    private ulong? RerunKey(byte[] data) =>
        source is { } seed && XxHash3.HashToUInt64(data, seed) is var key && (_unfiltered ??= []).Add(key) ? key : null;
}
