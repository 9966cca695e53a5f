using Serilog.Events;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>Logs and counts a failure, and gives what the store keeps of it.</summary>
internal static class FailureRecorder
{
    public static StoredFailure Record(CrawlServices crawl, Failure failure, bool isTaken)
    {
        var request = failure.Request;
        crawl.Stats.Increment($"failure/kind_count/{failure.Kind}");

        var cause = failure.Message;
        if (failure is { Kind: FailureKind.Script, Exception: { } error })
        {
            cause = ScriptError.Cause(error);
            RecordScriptError(crawl, error, $"on {failure.Response?.Url ?? request.Url}");
        }
        else
        {
            var from = request.Referrer is null ? "" : $" (linked from {request.Referrer})";
            crawl.Log.Warning("Failed {Url}: {Cause}{From}", request.Url, failure.Message, from);
            if (request.ListingState.Paging is not null)
                crawl.Diagnostics.Add(
                    "listing/cut_short_count",
                    "listings cut short, with any later pages unread",
                    request.Url
                );
            cause = failure.Kind switch
            {
                FailureKind.Dns => "host not found (DNS)",
                FailureKind.Connection => $"connection: {cause}",
                FailureKind.Tls => $"TLS: {cause}",
                FailureKind.TooLarge => $"too large: {cause}",
                FailureKind.RedirectLoop => $"redirect loop: {cause}",
                _ => cause,
            };
        }
        return ToStored(crawl, failure, cause, isTaken);
    }

    /// <summary>A request whose callback the spider no longer has.</summary>
    public static StoredFailure RecordWaiting(CrawlServices crawl, Request request, Exception error)
    {
        var cause = $"waiting for the callback {request.Callback}";
        crawl.Diagnostics.Add(
            "callback/missing_count",
            $"requests set aside until a method named {request.Callback} is back",
            $"{request.Url} ({error.Message})",
            LogEventLevel.Warning
        );
        return ToStored(crawl, new Failure(FailureKind.Script, error.Message, request), cause, isTaken: false);
    }

    public static void RecordScriptError(CrawlServices crawl, Exception error, string where)
    {
        crawl.Stats.Increment(StatKeys.ScriptErrors);
        crawl.Stats.Increment($"spider_exceptions/{error.GetType().Name}");
        crawl.Log.Error("Script error {Where}\n{Error}", where, ScriptError.Describe(error));
    }

    /// <summary>An error that no page answers for, and so no reload or resume can repair.</summary>
    public static void RecordStrayError(CrawlServices crawl, Exception error, string where)
    {
        crawl.Stats.Increment(StatKeys.StrayErrors);
        RecordScriptError(crawl, error, where);
    }

    private static StoredFailure ToStored(CrawlServices crawl, Failure failure, string cause, bool isTaken)
    {
        var (secrets, request) = (crawl.Secrets, failure.Request);
        var referrer = request.Referrer is null ? null : secrets.Hide(request.Referrer);
        return new StoredFailure(
            failure.Kind,
            secrets.Hide(cause),
            secrets.Hide(failure.Message),
            secrets.Hide(request.Url),
            referrer,
            isTaken
        );
    }
}
