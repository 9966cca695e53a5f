using System.Text;
using PuppeteerSharp;
using SpiderHost.Browser.Network;
using SpiderHost.Browser.Tabs;
using SpiderHost.Browser.Utilities;
using SpiderHost.Rendering;
using SpiderHost.Urls;

namespace SpiderHost.Browser.Pages;

/// <summary>
/// Runs scripts in a page, and polls it until a condition holds. Every call detects a crash or a hang.
/// </summary>
internal sealed class PageDriver(
    IRenderContext crawl,
    Tab tab,
    RequestInterceptor interceptor,
    Request request,
    CancellationToken cancellation
)
{
    // Returns a fingerprint that changes whenever the DOM or the URL does, or null while the page is loading.
    private const string FingerprintScript = """
        () => {
          const watch = document[Symbol.for('spiderhost')] ??= { id: Math.random(), changes: 0 };
          watch.observer ??= new MutationObserver(() => watch.changes++);
          watch.observer.observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
          const isLoaded = document.readyState !== 'loading' && location.href !== 'about:blank';
          return isLoaded ? `${watch.id} ${watch.changes} ${location.href}`.slice(0, 40000) : null;
        }
        """;

    // The body becomes UTF-8, whatever the page was sent in.
    private const string HtmlScript = """
        limit => {
          let html = `${document.doctype ? '<!DOCTYPE html>' : ''}${document.documentElement?.outerHTML ?? ''}`;
          for (const meta of document.querySelectorAll('meta[charset], meta[http-equiv=content-type i]'))
            if (!/utf-?8/i.test(meta.outerHTML)) html = html.replace(meta.outerHTML, '<meta charset="utf-8">');
          return html.length > limit ? 'too large' : html.toWellFormed();
        }
        """;

    private const string TimerScript = $"(within, since) => {TimerTracking.Api}?.hasTimer(within, since) ?? false";

    private static readonly TimeSpan StableTime = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(0.5);

    private (string? Fingerprint, int EventCount) _state;
    private long _stateSince;
    private (string? Fingerprint, Response? Page) _snapshot;

    public IPage Page => tab.Page;

    public bool IsLoaded => _state.Fingerprint is not null;

    /// <summary>How long the page has made no request and no change.</summary>
    public TimeSpan UnchangedFor { get; private set; }

    public bool IsIdle => UnchangedFor >= IdleTime;

    /// <summary>The page has been unchanged for a moment, so it is not halfway through an update.</summary>
    public bool IsStable => UnchangedFor >= StableTime;

    public NetworkActivity Activity => interceptor.Activity;

    public bool IsFetching => Activity.IsBusy;

    /// <summary>
    /// How long the latest wait has lasted, less the time that the crawl throttled the page's requests.
    /// </summary>
    public TimeSpan Waited { get; private set; }

    public TimeSpan WaitLimit => TimeSpan.FromSeconds(crawl.Settings.RenderWait);

    /// <summary>The tab has navigated to something that is not HTML, such as JSON or a PDF.</summary>
    public bool HasLeftHtml => !interceptor.Document.IsHtml && interceptor.Document.Status / 100 != 3;

    /// <summary>Polls until the condition holds or the tab leaves HTML. False on a timeout.</summary>
    public async Task<bool> WaitUntil(Func<Task<bool>> isDone, TimeSpan? limit = null)
    {
        var (clock, downloadTimeout) = (crawl.Clock, TimeSpan.FromSeconds(crawl.Settings.DownloadTimeout));
        var (started, lastPoll) = (clock.GetTimestamp(), clock.GetTimestamp());
        (Waited, _stateSince) = (TimeSpan.Zero, started);
        while (true)
        {
            await Poll();
            if (HasLeftHtml || (IsLoaded && await isDone()))
                return true;
            if (
                Waited >= (limit ?? WaitLimit)
                || clock.GetElapsedTime(started) > (limit ?? WaitLimit) + downloadTimeout
            )
                return false;
            await Task.Delay(Waited < IdleTime ? PollInterval : PollInterval * 4, clock, cancellation);
            Waited += Activity.IsThrottled ? TimeSpan.Zero : clock.GetElapsedTime(lastPoll);
            lastPoll = clock.GetTimestamp();
        }
    }

    public Task<bool> WaitUntilIdle() => WaitUntil(async () => IsIdle);

    /// <summary>Whether a timer of the page's is due before <see cref="Waited"/> reaches a deadline.</summary>
    /// <param name="deadline">In the latest wait.</param>
    /// <param name="since">Timers set before this time, by the page's clock, do not count.</param>
    public async Task<bool> HasTimerBefore(TimeSpan deadline, double since = 0) =>
        Waited < deadline && await Evaluate<bool?>(TimerScript, (deadline - Waited).TotalMilliseconds, since) != false;

    /// <summary>The DOM as a response, or null during a navigation.</summary>
    public async Task<Response?> Snapshot()
    {
        if (_snapshot.Fingerprint == _state.Fingerprint || _state.Fingerprint is not { } fingerprint)
            return IsLoaded ? _snapshot.Page : null;
        var (limit, sent) = (crawl.Settings.MaxBodyBytes, interceptor.Document);
        if (await Evaluate<string>(HtmlScript, limit) is not { } html)
            return null;
        if (html is not ("" or ['<', ..]))
            throw new FetchException(
                new Failure(
                    FailureKind.TooLarge,
                    $"the rendered page is larger than {limit} bytes (DownloadMaxSize)",
                    request
                )
            );

        var url = MessageConverter.FromBrowserUrl(fingerprint.Split(' ', 3)[^1]);
        var headers = sent
            .Headers.Without("Content-Encoding")
            .Without("Content-Length")
            .With("Content-Type", "text/html; charset=utf-8");
        var page = new Response(request, sent.Status, headers, Encoding.UTF8.GetBytes(html))
        {
            Url = GetFinalUrl(url, sent),
            IsFromPublic = sent.IsFromPublic,
            RenderResult = new RenderResult(),
        };
        _snapshot = (fingerprint, page);
        return page;
    }

    /// <summary>Runs a function in the page. Returns the default value if it throws or the page navigates.</summary>
    public async Task<T?> Evaluate<T>(string function, params object?[] arguments)
    {
        try
        {
            return await Await(Page.EvaluateFunctionAsync<T>(function, arguments));
        }
        catch (PuppeteerException error) when (error is not TargetClosedException && IsAlive)
        {
            return default;
        }
    }

    public async Task<T> Await<T>(Task<T> call)
    {
        await Await((Task)call);
        return await call;
    }

    /// <summary>
    /// Awaits a call to the browser, and throws if the tab crashes or hangs. Network activity extends the timeout,
    /// since a page that is waiting for a response has not hung.
    /// </summary>
    public async Task Await(Task call)
    {
        _ = call.IgnoreErrors();
        var (started, timeout) = (crawl.Clock.GetTimestamp(), TimeSpan.FromSeconds(crawl.Settings.BrowserTimeout));
        while (true)
        {
            var eventCount = Activity.EventCount;
            await Task.WhenAny(call, tab.Crashed).WaitAsync(timeout, crawl.Clock, cancellation).IgnoreErrors();
            cancellation.ThrowIfCancellationRequested();
            if (call.IsCompleted)
                break;
            if (!IsAlive)
                throw new PuppeteerException("the tab crashed");
            if (
                (!IsFetching && eventCount == Activity.EventCount)
                || crawl.Clock.GetElapsedTime(started).TotalSeconds > crawl.Settings.DownloadTimeout
            )
                throw new TimeoutException();
        }
        await call;
    }

    private bool IsAlive => tab.Browser.IsRunning && !tab.Crashed.IsCompleted;

    // A single-page app may change its URL without a request, but only within its origin.
    private static string GetFinalUrl(WebUrl? shown, Response sent)
    {
        if (shown is null || !sent.Url.StartsWith($"{shown.Origin}/", StringComparison.Ordinal))
            return sent.Url;
        return shown.HasAppRoute ? shown.ToString() : shown.WithoutFragment;
    }

    private async Task Poll()
    {
        var state = (await Evaluate<string>(FingerprintScript), Activity.EventCount);
        if (interceptor.NavigationError is { } error)
            throw error;
        var isUnchanged = state == _state && !IsFetching;
        _state = state;
        if (!isUnchanged)
            _stateSince = crawl.Clock.GetTimestamp();
        UnchangedFor = isUnchanged ? crawl.Clock.GetElapsedTime(_stateSince) : TimeSpan.Zero;
    }
}
