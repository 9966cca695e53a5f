using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Scraping;

/// <summary>The spider's part in one page: its callbacks for a response, or its error callback for a failure.</summary>
internal sealed class CallbackRunner(CrawlServices crawl, Generation code, QueuedRequest page, Request request)
{
    private readonly PageResultBuilder _output = new(crawl, code, page, request);

    public PageResult Result => _output.Result;

    /// <summary>The page gave items and led nowhere else.</summary>
    public bool IsLeaf => _output is { HasYielded: true, HasRequests: false, Response: not null };

    public StoredFailure? Failure { get; private set; }

    /// <summary>
    /// The callback was left off before it gave anything, so that it can have the page from the browser.
    /// </summary>
    public bool WantsBrowser { get; private set; }

    // What others put in a queue is no fault of this run's.
    private bool IsBadMessage => request is { Source.IsMessage: true, ParsedUrl: null or { IsFile: true } };

    public async Task Read(Response response)
    {
        _output.Response = response;
        CallScope.Current = response.IsFromPublic ? new CallScope { IsFromPublic = true } : null;
        IEnumerable<Callback> callbacks = [];
        var error = await Try(async () => callbacks = code.Spider.CallbacksFor(request));
        foreach (var callback in callbacks)
        {
            var thrown = await Try(() =>
                _output.Add(UntilBlank(callback(response), response), code.Extensions.SpiderMiddleware)
            );
            if (IsBlank(response))
                return;
            error ??= thrown is null ? null : await Recover(response, thrown);
        }

        crawl.Downloads.Rendering.NoteRead(response);

        // A failed Fetch that the callback does not catch is the site's fault, not the script's.
        if ((error ??= _output.ItemError) is FetchException { Failure: var cause })
            await Fail(
                cause with
                {
                    Request = request,
                    Message = cause.Request == request ? cause.Message : $"{cause.Message} in Fetch",
                }
            );
        else if (error is DropException drop)
            await Drop(drop);
        else if (error is not null)
            await Fail(ScriptFailure(error) with { Response = response });
    }

    public async Task Fail(Failure failure)
    {
        _output.Response = failure.Response;
        CallScope.Current = new CallScope
        {
            IsFromPublic = request.Source.IsFromPublic || failure.Response?.IsFromPublic == true,
        };
        if (failure.Kind == FailureKind.Script && failure.Exception != _output.ItemError)
            crawl.Signals.Send(SignalKind.SpiderError, request, failure.Response, error: failure.Exception);
        Failure = FailureRecorder.Record(
            crawl,
            failure,
            isTaken: code.Hooks.TakesFailures || request.ErrorCallback is not null || IsBadMessage
        );
        if (!_output.HasYielded)
            await Guarded(() => _output.PartialItemFor(request));
        await Guarded(() => _output.Add(code.Spider.ErrorCallbackFor(request)(failure), []));
    }

    public Task Drop(DropException drop)
    {
        crawl.Diagnostics.Add("request_dropped_count", $"requests dropped ({drop.Message})", request.Url);
        crawl.Signals.Send(SignalKind.RequestDropped, request, reason: drop.Message);
        return _output.HasYielded ? Task.CompletedTask : Guarded(() => _output.PartialItemFor(request));
    }

    public Failure ScriptFailure(Exception error) =>
        new(FailureKind.Script, ScriptError.Headline(error), request) { Exception = error };

    private IAsyncEnumerable<object?> UntilBlank(IAsyncEnumerable<object?> outputs, Response response) =>
        request.RenderUnder(code.Settings) == RenderMode.Auto ? outputs.TakeWhile(_ => !IsBlank(response)) : outputs;

    private bool IsBlank(Response response) =>
        WantsBrowser |= !_output.HasYielded && crawl.Downloads.Rendering.WantsSecondLook(response);

    /// <summary>Null if a spider middleware took the exception.</summary>
    private async Task<Exception?> Recover(Response response, Exception error)
    {
        foreach (var middleware in code.Extensions.SpiderMiddleware)
        {
            IEnumerable<object>? instead = null;
            var thrown = await Try(() =>
                _output.Add(
                    (instead = middleware.ProcessException(response, error))?.ToAsyncEnumerable()
                        ?? AsyncEnumerable.Empty<object>(),
                    []
                )
            );
            if (thrown is not null || instead is not null)
                return thrown;
        }
        return error;
    }

    private async Task Guarded(Func<Task> work)
    {
        var earlier = _output.ItemError;
        if ((await Try(work) ?? (_output.ItemError == earlier ? null : _output.ItemError)) is { } error)
            Failure = FailureRecorder.Record(crawl, ScriptFailure(error), isTaken: false);
    }

    private async Task<Exception?> Try(Func<Task> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (Exception error)
            when (error is not MissingArgumentException && !crawl.Stop.Callbacks.IsCancellationRequested)
        {
            return error;
        }
    }
}
