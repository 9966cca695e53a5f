using SpiderHost.Hosting;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Browser;

/// <summary>
/// One page's time in a tab: it is opened, its steps are done, and once it is ready its DOM is taken.
/// </summary>
internal sealed class Visit : IDisposable
{
    private readonly IRenderContext _crawl;
    private readonly Tab _tab;
    private readonly RenderRequest _order;
    private readonly CancellationTokenSource _end;
    private readonly PageTraffic _traffic;
    private readonly LivePage _live;
    private readonly RenderResult _result = new();

    public Visit(IRenderContext crawl, Tab tab, RenderRequest order, AssetCache assets, CancellationToken cancellation)
    {
        (_crawl, _tab, _order) = (crawl, tab, order);
        _end = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _traffic = tab.Traffic = new PageTraffic(crawl, order, assets, _end.Token);
        _live = new LivePage(crawl, tab, _traffic, order.Request, cancellation);
    }

    public async Task<Response> Run()
    {
        var url = new LazyUrl(_order.Document.Url).Parsed! with { Fragment = _order.Request.Address.Fragment };
        await _live.Call(
            Task.WhenAll(_tab.Page.SetUserAgentAsync(new() { UserAgent = _traffic.UserAgent }), SyncCookies([url.Host]))
        );
        await _live.Call(
            _tab.Page.Client.SendAsync("Page.navigate", new { url = BrowserMessages.ToBrowser(url.ToString()) })
        );
        await _live.Until(async () => true);
        _result.Fault = await DoSteps() ?? await AwaitReady();

        Response? page = null;
        await _live.Until(async () => (page = await _live.Snapshot()) is not null);
        var (hops, replies, hosts) = _traffic.Record();
        await _live.Call(SyncCookies([url.Host, .. hosts]));
        if (_live.HasLeftHtml)
            return _traffic.Document.For(_order.Request, hops);
        if (page is null)
            throw new FetchException(
                new Failure(
                    FailureKind.Timeout,
                    "timeout: the page did not finish loading in the browser (RenderWait)",
                    _order.Request
                )
            );
        _result.JsonReplies.AddRange(replies);
        page.RenderResult = _result;
        return page.For(_order.Request, hops);
    }

    public void Dispose()
    {
        _tab.Traffic = null;
        _end.Cancel();
        _end.Dispose();
    }

    private Task SyncCookies(IEnumerable<string> hosts) => _tab.Profile.Cookies?.Run(hosts) ?? Task.CompletedTask;

    private async Task<(FailureKind, string, Response?)?> DoSteps()
    {
        var runner = new StepRunner(_live, _result, _crawl.Diagnostics, _order.Document.Url);
        foreach (var (index, step) in _order.Request.Steps.Index().TakeWhile(_ => !_live.HasLeftHtml))
        {
            // These steps have no query to wait for, and would find too little on a page that is not drawn yet.
            var addsLines = step.Kind is StepKind.ScrollToEnd or StepKind.ClickUntilGone;
            if (addsLines || step.Kind == StepKind.Screenshot)
                await Readiness.Await(
                    _live,
                    addsLines && _order.Request.WaitFor is null ? _order.Expectations : [],
                    _order.Kind
                );
            var before = addsLines ? await ReadLines() : [];
            if ((await runner.Run(step) ?? SaveScreenshot(step)) is { } problem)
                return (FailureKind.Browser, $"step {index + 1}, {step}: {problem}", null);
            if (before.Count > 0 && before.Except(await ReadLines()).Count() > before.Count / 2)
                Note(
                    "browser/lines_lost_count",
                    $"pages that dropped their earlier lines during {step} (JsonReplies may have them)"
                );
        }
        return null;
    }

    private async Task<HashSet<string>> ReadLines() =>
        await _live.Snapshot() is { } page
            ?
            [
                .. _order
                    .Expectations.Where(each => each.Weight == Weight.Decisive)
                    .SelectMany(each => each.ValuesIn(page)),
            ]
            : [];

    private async Task<(FailureKind, string, Response?)?> AwaitReady()
    {
        // A query that the request itself names always gets the whole time.
        var query = _order.Request.WaitFor;
        var wait = await Readiness.Await(_live, _order.Expectations, query is null ? _order.Kind : new PageKind());
        if (wait.IsBlank && _traffic.Lack is { } lack)
            return (lack.Kind, $"{lack.Message}, for a script or data that the page needs", lack.Response);
        if (wait is { IsBlank: true, Pending: { } needed })
            return (FailureKind.Timeout, needed.Unanswered, null);
        if (wait.IsBlank && query is not null)
            return (FailureKind.Timeout, $"timeout: \"{query}\" did not appear (RenderWait)", null);

        if (wait.Pending is { Url: var open })
            Note(
                "browser/unfinished_count",
                $"pages taken before {open.Authority} had answered them (WaitFor can name what is to come)"
            );
        else if (wait.Doubt is { } doubt)
            Note("browser/unfinished_count", doubt);
        return null;
    }

    private void Note(string statistic, string what) => _crawl.Diagnostics.Add(statistic, what, _order.Document.Url);

    private string? SaveScreenshot(PageStep step)
    {
        if (step is not { Kind: StepKind.Screenshot, Text: { } name })
            return null;
        try
        {
            var path = Path.GetFullPath(name.Replace("{hash}", Hash.Key(_order.Request.Url)));
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, _result.Screenshots[^1]);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.Message;
        }
    }
}
