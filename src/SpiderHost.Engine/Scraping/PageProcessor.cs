using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Spiders;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping;

/// <summary>One queued request's way: download, parse, callback, and its result handed to the store.</summary>
internal sealed class PageProcessor(CrawlServices crawl, InFlightPages inHand, QueuedRequest page)
{
    private Request _request = RequestCodec.Decode(crawl.Secrets.Unseal(page.Data));
    private readonly List<ulong> _marks = [];
    private Generation _code = crawl.Code.Hold();
    private CallbackRunner? _callbacks;
    private Response? _response;
    private StoredFailure? _waiting;
    private ulong? _claim;

    private CallbackRunner Callbacks => _callbacks ??= new CallbackRunner(crawl, _code, page, _request);

    public async Task Run()
    {
        try
        {
            var journal = crawl.Store.State.BeginPage();
            await Process();
            if (_callbacks?.WantsBrowser == true)
            {
                crawl.Store.State.Settle(crawl.Store.State.EndPage(journal, willRunAgain: true));
                journal = crawl.Store.State.BeginPage();
                (_request, _callbacks) = (_request with { Render = RenderMode.Always }, null);
                await Process();
            }

            // A request that only waits must not replace what an earlier run of it yielded.
            var result = _waiting is null ? Callbacks.Result : new PageResult(page) { IsFirstPiece = false };
            result.Failure = _waiting ?? Callbacks.Failure;
            var willRunAgain = result.Failure?.Kind == FailureKind.Script;
            result.IsLastPiece = true;
            result.Generation = _code.Number;
            result.StateWrites = crawl.Store.State.EndPage(journal, willRunAgain);
            result.Marks.AddRange(_marks);
            result.FinishedKey = result.Failure is null ? _claim : null;
            if (result.Failure is null && Callbacks.IsLeaf && _code.Spider.MayBeDetail(_request))
                result.DetailKey = DetailHistory.KeyOf(_request.Address);
            if (willRunAgain && _response?.Body.Length <= _code.Settings.KeptPageMaxSize)
                result.KeptResponse = ResponseCodec.Encode(_response, crawl.Secrets);
            inHand.Release(_claim, crawl.Commits.Add(result));
        }
        finally
        {
            _code.Release();
        }
    }

    private async Task Process()
    {
        try
        {
            var isSecondLook = _response is not null;
            _response = isSecondLook
                ? await crawl.Downloads.Download(_request, _code, crawl.Stop.Downloads)
                : await Download();
            if (_response is { } response && (isSecondLook || IsFirstToRead(response)) && HasCallback())
            {
                await inHand.WithResponse(response, () =>
                {
                    ResponseParser.Prepare(response);
                    if (_code.Settings.SavePagesTo is { Length: > 0 } folder && crawl.Plan.Sample is null)
                        PageSaver.Save(response, folder, crawl);
                    return crawl.Callbacks.Start(_code.Settings, () => Callbacks.Read(response));
                });
            }
        }
        catch (FetchException error) when (_code.Spider.Expects(error.Failure))
        {
            crawl.Log.Debug("The listing ends at {Url}", _request.Url);
        }
        catch (FetchException error)
        {
            await _code.Run(() => Callbacks.Fail(error.Failure));
        }
        catch (DropException drop)
        {
            await _code.Run(() => Callbacks.Drop(drop));
        }
    }

    private async Task<Response?> Download()
    {
        try
        {
            if (page.CrashesProcess)
                throw new FetchException(
                    new Failure(
                        FailureKind.Crash,
                        "set aside, as one worker after another died with it in hand",
                        _request
                    )
                );
            if (
                crawl.Store.FindKeptResponse(page) is { } kept
                && ResponseCodec.Decode(kept, _request, crawl.Secrets) is { } response
            )
                return crawl.Downloads.Adopt(response, _request);
            return crawl.Plan.Sample?.Invoke(_request) == false || !HasCallback()
                ? null
                : await crawl.Downloads.Download(_request, _code, crawl.Stop.Downloads);
        }
        finally
        {
            inHand.EndDownload(page);
            TakeNewestCode();
        }
    }

    // Unless the script had a hand in the download, a page that was on its way during a reload can have the new code.
    private void TakeNewestCode()
    {
        if (_code == crawl.Code.Current || _code.Extensions.DownloadMiddleware.Length > 0 || _waiting is not null)
            return;
        var old = _code;
        _code = crawl.Code.Hold();
        old.Release();
    }

    /// <summary>If not, the request waits among the failures for a reload that brings its callback back.</summary>
    private bool HasCallback()
    {
        try
        {
            _code.Spider.CallbacksFor(_request);
            return true;
        }
        catch (MissingCallbackException error)
        {
            _waiting = FailureRecorder.RecordWaiting(crawl, _request, error);
            return false;
        }
    }

    private bool IsFirstToRead(Response response)
    {
        crawl.Log.Debug("Crawled ({Status}) {Url}", response.Status, response.Url);
        var url = response.Redirects.Count == 0 ? _request.Address : WebUrl.Parse(response.Url) ?? _request.Address;
        if (_request.Depth == 0)
        {
            crawl.Stats.Increment(StatKeys.StartPages);
            crawl.Scope.AddStartHost(url, _code, _marks);
        }
        if (_request is not { Method: "GET", DontFilter: false })
            return true;

        var key = RequestFingerprint.Of(_request, url);
        if (inHand.Claim(key, page.Id))
            _claim = key;
        else
            crawl.Stats.Increment(StatKeys.Duplicates);
        return _claim is not null;
    }
}
