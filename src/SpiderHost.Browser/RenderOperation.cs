using SpiderHost.Browser.Network;
using SpiderHost.Browser.Pages;
using SpiderHost.Browser.Steps;
using SpiderHost.Browser.Tabs;
using SpiderHost.Hosting;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Browser;

/// <summary>
/// Renders one page in a tab: navigates to it, runs its steps, waits for its content and takes its DOM.
/// </summary>
internal sealed class RenderOperation : IDisposable
{
    private readonly IRenderContext _crawl;
    private readonly Tab _tab;
    private readonly RenderRequest _render;
    private readonly CancellationTokenSource _lifetime;
    private readonly RequestInterceptor _interceptor;
    private readonly PageDriver _driver;
    private readonly RenderResult _result = new();

    public RenderOperation(
        IRenderContext crawl,
        Tab tab,
        RenderRequest render,
        AssetCache assets,
        CancellationToken cancellation
    )
    {
        (_crawl, _tab, _render) = (crawl, tab, render);
        _lifetime = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _interceptor = new RequestInterceptor(crawl, render, assets, _lifetime.Token);
        tab.Interceptor = _interceptor;
        _driver = new PageDriver(crawl, tab, _interceptor, render.Request, cancellation);
    }

    public async Task<Response> Run()
    {
        var url = new LazyUrl(_render.Document.Url).Parsed! with { Fragment = _render.Request.Address.Fragment };
        await _driver.Await(
            Task.WhenAll(
                _tab.Page.SetUserAgentAsync(new() { UserAgent = _interceptor.UserAgent }),
                SyncCookies([url.Host])
            )
        );
        await _driver.Await(
            _tab.Page.Client.SendAsync("Page.navigate", new { url = MessageConverter.ToBrowserUrl(url.ToString()) })
        );

        // A condition is tested only once the page has loaded, so this waits for just that.
        await _driver.WaitUntil(async () => true);
        _result.Fault = await RunSteps() ?? await WaitForContent();

        Response? page = null;
        await _driver.WaitUntil(async () =>
        {
            page = await _driver.Snapshot();
            return page is not null;
        });
        var (redirects, replies, hosts) = _interceptor.GetHistory();
        await _driver.Await(SyncCookies([url.Host, .. hosts]));
        if (_driver.HasLeftHtml)
            return _interceptor.Document.For(_render.Request, redirects);
        if (page is null)
            throw new FetchException(
                new Failure(
                    FailureKind.Timeout,
                    "timeout: the page did not finish loading in the browser (RenderWait)",
                    _render.Request
                )
            );
        _result.JsonReplies.AddRange(replies);
        page.RenderResult = _result;
        return page.For(_render.Request, redirects);
    }

    public void Dispose()
    {
        _tab.Interceptor = null;
        _lifetime.Cancel();
        _lifetime.Dispose();
    }

    private Task SyncCookies(IEnumerable<string> hosts) => _tab.Profile.Cookies?.Sync(hosts) ?? Task.CompletedTask;

    private async Task<(FailureKind, string, Response?)?> RunSteps()
    {
        var runner = new StepRunner(_driver, _result, _crawl.Diagnostics, _render.Document.Url);
        foreach (var (index, step) in _render.Request.Steps.Index().TakeWhile(_ => !_driver.HasLeftHtml))
        {
            // These steps have no query to wait for, and would find too little on a page that is not rendered yet.
            var addsLines = step.Kind is StepKind.ScrollToEnd or StepKind.ClickUntilGone;
            if (addsLines || step.Kind == StepKind.Screenshot)
                await ContentWaiter.Wait(
                    _driver,
                    addsLines && _render.Request.WaitFor is null ? _render.Expectations : [],
                    _render.Kind
                );
            var before = addsLines ? await ReadLines() : [];
            if ((await runner.Run(step) ?? SaveScreenshot(step)) is { } problem)
                return (FailureKind.Browser, $"step {index + 1}, {step}: {problem}", null);
            if (before.Count > 0 && before.Except(await ReadLines()).Count() > before.Count / 2)
                AddDiagnostic(
                    "browser/lines_lost_count",
                    $"pages that dropped their earlier lines during {step} (JsonReplies may have them)"
                );
        }
        return null;
    }

    private async Task<HashSet<string>> ReadLines()
    {
        if (await _driver.Snapshot() is not { } page)
            return [];
        var decisive = _render.Expectations.Where(each => each.Weight == Weight.Decisive);
        return [.. decisive.SelectMany(each => each.ValuesIn(page))];
    }

    private async Task<(FailureKind, string, Response?)?> WaitForContent()
    {
        // The request's own WaitFor query gets the full timeout, whatever was learned from similar pages.
        var query = _render.Request.WaitFor;
        var waiter = await ContentWaiter.Wait(
            _driver,
            _render.Expectations,
            query is null ? _render.Kind : new PageKind()
        );
        if (waiter.IsBlank && _interceptor.FirstFailure is { } failure)
            return (failure.Kind, $"{failure.Message}, for a script or data that the page needs", failure.Response);
        if (waiter is { IsBlank: true, Pending: { } needed })
            return (FailureKind.Timeout, needed.TimeoutMessage, null);
        if (waiter.IsBlank && query is not null)
            return (FailureKind.Timeout, $"timeout: \"{query}\" did not appear (RenderWait)", null);

        if (waiter.Pending is { Url: var pendingUrl })
            AddDiagnostic(
                "browser/unfinished_count",
                $"pages taken before {pendingUrl.Authority} had answered them (WaitFor can name what is to come)"
            );
        else if (waiter.Warning is { } warning)
            AddDiagnostic("browser/unfinished_count", warning);
        return null;
    }

    private void AddDiagnostic(string statistic, string what) =>
        _crawl.Diagnostics.Add(statistic, what, _render.Document.Url);

    private string? SaveScreenshot(PageStep step)
    {
        if (step is not { Kind: StepKind.Screenshot, Text: { } name })
            return null;
        try
        {
            var path = Path.GetFullPath(name.Replace("{hash}", Hash.Key(_render.Request.Url)));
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
