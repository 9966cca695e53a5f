using System.Text;
using PuppeteerSharp;
using SpiderHost.Rendering;

namespace SpiderHost.Browser;

/// <summary>
/// A page in a tab, looked at again and again until it is as wanted. Every call to it notices a crash or a hang.
/// </summary>
internal sealed class LivePage(
    IRenderContext crawl,
    Tab tab,
    PageTraffic traffic,
    Request request,
    CancellationToken cancellation
)
{
    private const string LookScript = """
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

    private const string TimerScript = $"(within, since) => {PageTimers.Tools}?.hasTimer(within, since) ?? false";

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(0.5);

    private (string? Look, int Events) _state;
    private long _stateSince;
    private (string? Look, Response? Page) _snapshot;

    public IPage Page => tab.Page;

    public bool IsLoaded => _state.Look is not null;

    /// <summary>How long the page has made no request and no change.</summary>
    public TimeSpan StillFor { get; private set; }

    public bool IsQuiet => StillFor >= QuietTime;

    /// <summary>It is at least not in the middle of something.</summary>
    public bool HasPaused => StillFor >= Pause;

    public NetworkActivity Activity => traffic.Activity;

    public bool IsFetching => Activity.IsBusy;

    /// <summary>How long the latest wait has lasted, less the time that the crawl's own pace has taken.</summary>
    public TimeSpan Waited { get; private set; }

    public TimeSpan WaitLimit => TimeSpan.FromSeconds(crawl.Settings.RenderWait);

    /// <summary>The tab has gone on to something that is no page, such as JSON or a PDF.</summary>
    public bool HasLeftHtml => !traffic.Document.IsHtml && traffic.Document.Status / 100 != 3;

    /// <summary>False if the limit came first.</summary>
    public async Task<bool> Until(Func<Task<bool>> isDone, TimeSpan? limit = null)
    {
        var (clock, longest) = (crawl.Clock, TimeSpan.FromSeconds(crawl.Settings.DownloadTimeout));
        var (started, looked) = (clock.GetTimestamp(), clock.GetTimestamp());
        (Waited, _stateSince) = (TimeSpan.Zero, started);
        while (true)
        {
            await Look();
            if (HasLeftHtml || (IsLoaded && await isDone()))
                return true;
            if (Waited >= (limit ?? WaitLimit) || clock.GetElapsedTime(started) > (limit ?? WaitLimit) + longest)
                return false;
            await Task.Delay(Waited < QuietTime ? Interval : Interval * 4, clock, cancellation);
            Waited += Activity.IsHeldUp ? TimeSpan.Zero : clock.GetElapsedTime(looked);
            looked = clock.GetTimestamp();
        }
    }

    public Task<bool> UntilQuiet() => Until(async () => IsQuiet);

    /// <summary>Whether a timer of the page's is due before <see cref="Waited"/> reaches a deadline.</summary>
    /// <param name="deadline">In the latest wait.</param>
    /// <param name="since">Timers set before this time, by the page's clock, do not count.</param>
    public async Task<bool> HasTimerBefore(TimeSpan deadline, double since = 0) =>
        Waited < deadline && await Ask<bool?>(TimerScript, (deadline - Waited).TotalMilliseconds, since) != false;

    /// <summary>The DOM as a response, or null if the page is just being left.</summary>
    public async Task<Response?> Snapshot()
    {
        if (_snapshot.Look == _state.Look || _state.Look is not { } look)
            return IsLoaded ? _snapshot.Page : null;
        var (limit, sent) = (crawl.Settings.MaxBodyBytes, traffic.Document);
        if (await Ask<string>(HtmlScript, limit) is not { } html)
            return null;
        if (html is not ("" or ['<', ..]))
            throw new FetchException(
                new Failure(
                    FailureKind.TooLarge,
                    $"the rendered page is larger than {limit} bytes (DownloadMaxSize)",
                    request
                )
            );

        // An app may have changed its address with no request.
        var url = BrowserMessages.FromBrowser(look.Split(' ', 3)[^1]);
        var headers = sent
            .Headers.Without("Content-Encoding")
            .Without("Content-Length")
            .With("Content-Type", "text/html; charset=utf-8");
        var page = new Response(request, sent.Status, headers, Encoding.UTF8.GetBytes(html))
        {
            Url =
                url is null || !sent.Url.StartsWith($"{url.Origin}/", StringComparison.Ordinal) ? sent.Url
                : url.HasAppRoute ? url.ToString()
                : url.WithoutFragment,
            IsFromPublic = sent.IsFromPublic,
            RenderResult = new RenderResult(),
        };
        return (_snapshot = (look, page)).Page;
    }

    /// <summary>Runs a function in the page. Null if the page went elsewhere meanwhile.</summary>
    public async Task<T?> Ask<T>(string function, params object?[] arguments)
    {
        try
        {
            return await Call(Page.EvaluateFunctionAsync<T>(function, arguments));
        }
        catch (PuppeteerException error) when (error is not TargetClosedException && IsAlive)
        {
            return default;
        }
    }

    public async Task<T> Call<T>(Task<T> call)
    {
        await Call((Task)call);
        return await call;
    }

    /// <summary>
    /// A page that waits for one of its requests has not hung, and that request has its own time limit.
    /// </summary>
    public async Task Call(Task call)
    {
        _ = Tab.Quietly(call);
        var (started, timeout) = (crawl.Clock.GetTimestamp(), TimeSpan.FromSeconds(crawl.Settings.BrowserTimeout));
        while (true)
        {
            var events = Activity.Events;
            await Tab.Quietly(Task.WhenAny(call, tab.Crashed).WaitAsync(timeout, crawl.Clock, cancellation));
            cancellation.ThrowIfCancellationRequested();
            if (call.IsCompleted)
                break;
            if (!IsAlive)
                throw new PuppeteerException("the tab crashed");
            if (
                (!IsFetching && events == Activity.Events)
                || crawl.Clock.GetElapsedTime(started).TotalSeconds > crawl.Settings.DownloadTimeout
            )
                throw new TimeoutException();
        }
        await call;
    }

    private bool IsAlive => tab.Browser.IsRunning && !tab.Crashed.IsCompleted;

    private async Task Look()
    {
        var state = (await Ask<string>(LookScript), Activity.Events);
        if (traffic.NavigationError is { } error)
            throw error;
        var isStill = state == _state && !IsFetching;
        (_state, _stateSince) = (state, isStill ? _stateSince : crawl.Clock.GetTimestamp());
        StillFor = isStill ? crawl.Clock.GetElapsedTime(_stateSince) : TimeSpan.Zero;
    }
}
