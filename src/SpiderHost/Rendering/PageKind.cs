namespace SpiderHost.Rendering;

/// <summary>
/// What has been learnt about the pages of one host that go to one callback: whether they need a browser, and how long.
/// </summary>
internal sealed class PageKind
{
    // Rendering, or waiting for a query, is given up after so many pages on which it did nothing, but tried again now
    // and then.
    private const int MaxUselessRenders = 10;
    private const int MaxUselessWaits = 3;
    private const int TryAgainEvery = 25;

    private readonly Dictionary<string, (int Misses, TimeSpan Slowest)> _waits = [];
    private bool _workedWithoutBrowser;
    private bool _browserHelped;
    private int _blankPages;
    private int _uselessRenders;
    private bool _timersAdded;
    private int _uselessTimerWaits;

    /// <summary>
    /// For a spider with no Site: the queries that its callback ran on a page which turned out blank.
    /// </summary>
    public IReadOnlyList<Expectation> Learned { get; set; } = [];

    /// <summary>Whether to wait for a page's pending timers when all its expectations are met already.</summary>
    public bool TimersMayAdd => _timersAdded || _uselessTimerWaits < MaxUselessWaits;

    public static bool IsBlank(Response page, IReadOnlyList<Expectation> expectations) =>
        expectations.Any(each => each.Weight == Weight.Decisive && !each.IsMetBy(page))
        || !expectations.Any(each => each.IsMetBy(page));

    public bool NeedsBrowser(Response plain, IReadOnlyList<Expectation> expectations)
    {
        var lacksSome = expectations.Any(each => each.Weight != Weight.Extra && !each.IsMetBy(plain));
        if (lacksSome && (_browserHelped ? PageHeuristics.HasScripts(plain) : PageHeuristics.IsShell(plain)))
            return true;
        if (PageHeuristics.ShowsTemplates(plain, expectations))
            return MayHelp();
        if (IsBlank(plain, expectations))
            return IsWorthRendering(plain);
        RecordWorkedWithoutBrowser();
        return false;
    }

    /// <summary>
    /// An app shell is always worth it. Once a page of this kind has worked without a browser, scripts alone are no
    /// reason to render: the blank page must also look script-rendered, or it is probably just empty.
    /// </summary>
    public bool IsWorthRendering(Response blank) =>
        PageHeuristics.IsShell(blank)
        || (
            (_workedWithoutBrowser ? PageHeuristics.IsScriptRendered(blank) : PageHeuristics.HasScripts(blank))
            && MayHelp()
        );

    public bool MayHelp() =>
        _browserHelped
        || _uselessRenders < MaxUselessRenders
        || Interlocked.Increment(ref _blankPages) % TryAgainEvery == 0;

    public void RecordWorkedWithoutBrowser() => _workedWithoutBrowser = true;

    public void RecordRender(bool helped)
    {
        if (helped)
            _browserHelped = true;
        else
            Interlocked.Increment(ref _uselessRenders);
    }

    public void RecordTimers(bool added)
    {
        if (added)
            _timersAdded = true;
        else
            Interlocked.Increment(ref _uselessTimerWaits);
    }

    /// <summary>
    /// How long to wait for an expectation on an idle page: the whole limit, or for one that is often absent, twice the
    /// longest time that it has taken so far.
    /// </summary>
    public TimeSpan MaxWait(Expectation expectation, TimeSpan limit)
    {
        lock (_waits)
        {
            var (misses, slowest) = _waits.GetValueOrDefault(expectation.Name);
            var getsFullLimit =
                expectation.Weight != Weight.Extra && (misses < MaxUselessWaits || misses % TryAgainEvery == 0);
            return getsFullLimit || slowest * 2 > limit ? limit : slowest * 2;
        }
    }

    /// <summary>
    /// True if few pages have missed the expectation, so a busy page may take the whole limit to meet it.
    /// </summary>
    public bool IsSeldomAbsent(Expectation expectation)
    {
        lock (_waits)
            return _waits.GetValueOrDefault(expectation.Name).Misses < MaxUselessWaits;
    }

    /// <summary>Records how long an expectation took to be met; null if it never was.</summary>
    public void RecordWait(Expectation expectation, TimeSpan? took)
    {
        lock (_waits)
        {
            var (misses, slowest) = _waits.GetValueOrDefault(expectation.Name);
            _waits[expectation.Name] = (took is null ? misses + 1 : misses, took > slowest ? took.Value : slowest);
        }
    }
}
