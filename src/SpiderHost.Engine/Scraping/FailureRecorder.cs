using Serilog;
using Serilog.Events;
using SpiderHost.Engine.Downloading.Blocks;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>Logs and counts a failure, and gives what the store keeps of it.</summary>
internal sealed class FailureRecorder(
    ScriptErrorReporter errors,
    Secrets secrets,
    Stats stats,
    CrawlDiagnostics diagnostics,
    ILogger log
)
{
    public StoredFailure Record(Failure failure, bool isHandled)
    {
        var request = failure.Request;
        stats.Increment($"failure/kind_count/{failure.Kind}");
        if (failure is { Kind: FailureKind.Script, Exception: { } error })
        {
            errors.Report(error, $"on {failure.Response?.Url ?? request.Url}");
            return ToStored(failure, ScriptError.Cause(error), isHandled);
        }

        var from = request.Referrer is null ? "" : $" (linked from {request.Referrer})";
        var reply = PageText.Excerpt(failure.Response, secrets);
        log.Warning("Failed {Url}: {Cause}{From}", request.Url, failure.Message, from);

        return ToStored(failure, CauseOf(failure), isHandled) with
        {
            Reply = reply,
        };
    }

    /// <summary>The record of a page that did not fail, but that --failed is to read again.</summary>
    public StoredFailure Suspicion(Request request) =>
        ToStored(new Failure(FailureKind.Content, "nothing found", request), "nothing found", isHandled: true) with
        {
            IsSuspicion = true,
        };

    /// <summary>For a request whose callback the spider no longer has.</summary>
    public StoredFailure RecordMissingCallback(Request request, Exception error)
    {
        diagnostics.Add(
            "callback/missing_count",
            $"requests set aside until a method named {request.Callback} is back",
            $"{request.Url} ({error.Message})",
            LogEventLevel.Warning
        );
        var failure = new Failure(FailureKind.Script, error.Message, request);
        return ToStored(failure, $"waiting for the callback {request.Callback}", isHandled: false);
    }

    /// <summary>The text that the summary groups failures by.</summary>
    private static string CauseOf(Failure failure) =>
        failure.Kind switch
        {
            FailureKind.Dns => "host not found (DNS)",
            FailureKind.Connection => $"connection: {failure.Message}",
            FailureKind.Tls => $"TLS: {failure.Message}",
            FailureKind.TooLarge => $"too large: {failure.Message}",
            FailureKind.RedirectLoop => $"redirect loop: {failure.Message}",
            _ => failure.Message,
        };

    private StoredFailure ToStored(Failure failure, string cause, bool isHandled)
    {
        var request = failure.Request;
        var referrer = request.Referrer is null ? null : secrets.Hide(request.Referrer);
        return new(
            failure.Kind,
            secrets.Hide(cause),
            secrets.Hide(failure.Message),
            secrets.Hide(request.Url),
            referrer,
            isHandled
        );
    }
}
