using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Crawling;

/// <summary>One queued request's way: download, parse, callback, and its result handed to the store.</summary>
internal sealed class PageRun
{
    private readonly CrawlServices _crawl;
    private readonly PagesInHand _inHand;
    private readonly Generation _code;
    private readonly QueuedRequest _page;
    private readonly Request _request;
    private readonly PageOutput _output;
    private StoredFailure? _failure;
    private ulong? _finalKey;

    public PageRun(CrawlServices crawl, PagesInHand inHand, QueuedRequest page)
    {
        _crawl = crawl;
        _inHand = inHand;
        _code = crawl.Current;
        _page = page;
        _request = RequestCodec.Decode(page.Data);
        _output = new PageOutput(crawl, _code, page, _request);
    }

    public async Task Run()
    {
        var journal = _crawl.Store.State.BeginPage();
        try
        {
            await Read(await Download());
        }
        catch (FetchException error) when (_code.Spider.Expects(error.Failure))
        {
            _crawl.Log.Debug("The listing ends at {Url}", _request.Url);
        }
        catch (FetchException error)
        {
            await InSpider(() => Fail(error.Failure));
        }
        catch (DropException drop)
        {
            _crawl.Findings.Add("request_dropped_count", $"requests dropped: {drop.Message}", _request.Url);
            await InSpider(() => Guarded(Salvage));
        }

        var result = _output.Result;
        result.IsLastPiece = true;
        result.Failure = _failure;
        result.StateWrites = _crawl.Store.State.EndPage(journal, willRunAgain: _failure?.Kind == FailureKind.Script);
        if (_finalKey is { } key && _failure is null)
            result.Marks.AddRange([key, RequestKey.Finished(key)]);
        _inHand.Release(_finalKey, _crawl.Commits.Add(result));
    }

    private async Task<Response> Download()
    {
        try
        {
            return await _crawl.Downloads.Download(_request, _crawl.Stop.Downloads);
        }
        finally
        {
            _inHand.EndDownload(_page.Host);
        }
    }

    private async Task Read(Response response)
    {
        _crawl.Log.Debug("Crawled ({Status}) {Url}", response.Status, response.Url);
        var url = response.Redirects.Count == 0 ? _request.Address : WebUrl.Parse(response.Url) ?? _request.Address;
        if (_request.Depth == 0)
        {
            _crawl.Stats.Increment(StatKeys.StartPages);
            _crawl.Scope.AddStartHost(url, _output.Result);
        }
        if (_request is { Method: "GET", DontFilter: false })
        {
            var key = RequestKey.Of(_request, url);
            if (!_inHand.Claim(key))
            {
                _crawl.Stats.Increment(StatKeys.Duplicates);
                return;
            }
            _finalKey = key;
        }

        await _inHand.WithResponse(response, () =>
        {
            _output.Response = ResponseParser.Prepare(response);
            return _crawl.Callbacks.Start(_code.Settings, () => RunCallbacks(response));
        });
    }

    private async Task RunCallbacks(Response response)
    {
        IEnumerable<Callback> callbacks = [];
        var error = await Try(async () => callbacks = _code.Spider.CallbacksFor(_request));
        foreach (var callback in callbacks)
        {
            var thrown = await Try(() => _output.Add(callback(response)));
            error ??= thrown;
        }

        // A failed Fetch that the callback does not catch is the site's fault, not the script's.
        if (error is FetchException fetch)
            await Fail(fetch.Failure with { Request = _request, Message = $"{fetch.Failure.Message} in Fetch", Exception = fetch });
        else if (error is not null)
            await Fail(new Failure(FailureKind.Script, ScriptError.Headline(error), _request) { Response = response, Exception = error });
    }

    private async Task Fail(Failure failure)
    {
        _output.Response = failure.Response;
        _failure = FailureReport.Record(_crawl, failure, isTaken: _code.TakesFailures || _request.ErrorCallback is not null);
        if (!_output.HasYielded)
            await Guarded(Salvage);
        await Guarded(() => _output.Add(_code.Spider.ErrorCallbackFor(_request)(failure)));
    }

    private async ValueTask Salvage() => _output.Salvage(_request);

    private async Task Guarded(Func<ValueTask> work)
    {
        if (await Try(work) is not { } error)
            return;
        var failure = new Failure(FailureKind.Script, ScriptError.Headline(error), _request) { Exception = error };
        _failure = FailureReport.Record(_crawl, failure, isTaken: false, isCounted: _failure is not null);
    }

    private async Task<Exception?> Try(Func<ValueTask> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (Exception error) when (error is not MissingArgumentException && !_crawl.Stop.Callbacks.IsCancellationRequested)
        {
            return error;
        }
    }

    private Task InSpider(Func<Task> work) => _crawl.Callbacks.Run(_code.Settings, work);
}
