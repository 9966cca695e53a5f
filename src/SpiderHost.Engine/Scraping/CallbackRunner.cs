using SpiderHost.Engine.Downloading.Rendering;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>Runs the spider's callbacks for a response, or its error callback for a failure.</summary>
internal sealed class CallbackRunner(
    OutputCollector collector,
    FailureRecorder failures,
    RenderPolicy rendering,
    BlockPageFilter blocks,
    SignalDispatcher signals,
    CrawlDiagnostics diagnostics,
    CrawlStop stop
)
{
    public async Task RunCallbacks(Page page, Response response)
    {
        page.Response = response;
        response.Queries = new();
        CallScope.Current = response.IsFromPublic ? new CallScope { IsFromPublic = true } : null;
        IEnumerable<Callback> callbacks = [];
        var error = await Catch(page, async () => callbacks = page.Code.Spider.CallbacksFor(page.Request));
        foreach (var callback in callbacks)
        {
            var thrown = await Catch(page, () => Collect(page, response, callback(response)));
            if (NeedsBrowser(page, response))
                return;

            if (!blocks.Admits(page, response, thrown))
                return;
            if (thrown is not null)
                error ??= await OfferToMiddleware(page, response, thrown);
        }

        rendering.RecordScraped(response);
        switch (error ?? page.ItemError)
        {
            // A failed Fetch that the callback does not catch is the site's fault, not the script's.
            case FetchException { Failure: var cause }:
                var message = cause.Request == page.Request ? cause.Message : $"{cause.Message} in Fetch";
                var failure = cause with { Request = page.Request, Message = message };
                if (page.HasYielded)
                    await RunErrorCallback(page, failure);
                else
                    page.SiteFailure = failure;
                break;
            case DropException drop:
                await Drop(page, drop);
                break;
            case { } other:
                await RunErrorCallback(page, ScriptFailure(page, other) with { Response = response });
                break;
        }
    }

    public async Task RunErrorCallback(Page page, Failure failure)
    {
        var request = page.Request;
        page.Response = failure.Response;
        CallScope.Current = new CallScope
        {
            IsFromPublic = request.Source.IsFromPublic || failure.Response?.IsFromPublic == true,
        };
        if (failure.Kind == FailureKind.Script && failure.Exception != page.ItemError)
            signals.Send(SignalKind.SpiderError, request, failure.Response, error: failure.Exception);

        // What others put in a message queue is no fault of this run's.
        var isBadMessage = request is { Source.IsMessage: true, ParsedUrl: null or { IsFile: true } };
        var hasErrorCallback = page.Code.Hooks.HandlesFailures || request.ErrorCallback is not null;
        page.Failure = failures.Record(
            failure,
            isHandled: (hasErrorCallback && failure.Kind != FailureKind.Blocked) || isBadMessage
        );

        // Even the error callback or a pipeline has killed the process for this page.
        if (page.Queued.Deaths > CrashGuard.DeathsToSetAside)
            return;
        if (!page.HasYielded)
            await RecordErrorsOf(page, () => collector.AddPartialItem(page, request));
        await RecordErrorsOf(page, () =>
            collector.Collect(page, page.Code.Spider.ErrorCallbackFor(request)(failure), [])
        );
    }

    public async Task Drop(Page page, DropException drop)
    {
        diagnostics.Add("request_dropped_count", $"requests dropped ({drop.Message})", page.Request.Url);
        signals.Send(SignalKind.RequestDropped, page.Request, reason: drop.Message);
        if (!page.HasYielded)
            await RecordErrorsOf(page, () => collector.AddPartialItem(page, page.Request));
    }

    private static Failure ScriptFailure(Page page, Exception error) =>
        new(FailureKind.Script, ScriptError.Headline(error), page.Request) { Exception = error };

    private Task Collect(Page page, Response response, IAsyncEnumerable<object?> outputs)
    {
        if (page.Request.RenderUnder(page.Code.Settings) == RenderMode.Auto)
            outputs = outputs.TakeWhile(_ => !NeedsBrowser(page, response));
        bool Admits(object output) => page.HasYielded || blocks.Admits(page, response, output);
        return collector.Collect(page, outputs, page.Code.Extensions.SpiderMiddleware, Admits);
    }

    private bool NeedsBrowser(Page page, Response response)
    {
        if (!page.HasYielded && rendering.NeedsBrowserAfterCallback(response))
            page.NeedsBrowser = true;
        return page.NeedsBrowser;
    }

    /// <summary>Null if a spider middleware handled the exception.</summary>
    private async Task<Exception?> OfferToMiddleware(Page page, Response response, Exception error)
    {
        foreach (var middleware in page.Code.Extensions.SpiderMiddleware)
        {
            IEnumerable<object>? replacement = null;
            var thrown = await Catch(page, async () =>
            {
                replacement = middleware.ProcessException(response, error);
                if (replacement is not null)
                    await collector.Collect(page, replacement.ToAsyncEnumerable(), []);
            });
            if (thrown is not null || replacement is not null)
                return thrown;
        }

        return error;
    }

    /// <summary>
    /// For work on a page that has already failed or been dropped. An error in it becomes the page's failure.
    /// </summary>
    private async Task RecordErrorsOf(Page page, Func<Task> work)
    {
        var earlier = page.ItemError;
        var error = await Catch(page, work);
        if (error is null && page.ItemError != earlier)
            error = page.ItemError;
        if (error is not null)
            page.Failure = failures.Record(ScriptFailure(page, error), isHandled: false);
    }

    private async Task<Exception?> Catch(Page page, Func<Task> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (Exception error)
            when (error is not MissingArgumentException
                && !stop.Callbacks.IsCancellationRequested
                && !page.Abandoned.IsCancellationRequested
            )
        {
            return error;
        }
    }
}
