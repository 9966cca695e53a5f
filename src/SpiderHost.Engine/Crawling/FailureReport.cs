using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>Logs and counts a failure, and gives what the store keeps of it.</summary>
internal static class FailureReport
{
    public static StoredFailure Record(CrawlServices crawl, Failure failure, bool isTaken, bool isCounted = false)
    {
        var request = failure.Request;
        if (!isCounted)
            crawl.Stats.Increment(StatKeys.Failures);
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
            cause = failure.Kind switch
            {
                FailureKind.Dns => "host not found (DNS)",
                FailureKind.Connection or FailureKind.Tls => $"{failure.Kind.ToString().ToLowerInvariant()}: {cause}",
                _ => cause,
            };
        }
        return new StoredFailure(failure.Kind, cause, failure.Message, request.Url, request.Referrer, isTaken);
    }

    public static void RecordScriptError(CrawlServices crawl, Exception error, string where)
    {
        crawl.Stats.Increment(StatKeys.ScriptErrors);
        crawl.Stats.Increment($"spider_exceptions/{error.GetType().Name}");
        crawl.Log.Error("Script error {Where}\n{Error}", where, ScriptError.Describe(error));
    }
}
