namespace SpiderHost.Rendering;

/// <summary>
/// What has been learnt about the pages of one host that go to one callback: whether they need a browser, and how long.
/// </summary>
internal sealed class PageKind
{
    // Rendering, or waiting for a query, is given up after so many pages on which it did nothing, but tried again now
    // and then.
    private const int RendersInVain = 10;
    private const int WaitsInVain = 3;
    private const int TryAgainEvery = 25;

    private readonly Dictionary<string, (int Misses, TimeSpan Slowest)> _waits = [];
    private bool _plainServed;
    private bool _browserHelped;
    private int _blankPages;
    private int _rendersInVain;
    private bool _timersAdded;
    private int _timersInVain;

    /// <summary>
    /// For a spider with no Site: the queries that its callback ran on a page which turned out blank.
    /// </summary>
    public IReadOnlyList<Expectation> Learned { get; set; } = [];

    /// <summary>Whether it is worth waiting for the timers of a page that lacks nothing.</summary>
    public bool TimersMayAdd => _timersAdded || _timersInVain < WaitsInVain;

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
        NotePlainServed();
        return false;
    }

    public bool IsWorthRendering(Response blank) =>
        PageHeuristics.IsShell(blank)
        || ((_plainServed ? PageHeuristics.IsScriptDrawn(blank) : PageHeuristics.HasScripts(blank)) && MayHelp());

    public bool MayHelp() =>
        _browserHelped || _rendersInVain < RendersInVain || Interlocked.Increment(ref _blankPages) % TryAgainEvery == 0;

    public void NotePlainServed() => _plainServed = true;

    public void NoteRendered(bool helped)
    {
        if (helped)
            _browserHelped = true;
        else
            Interlocked.Increment(ref _rendersInVain);
    }

    public void NoteTimers(bool added)
    {
        if (added)
            _timersAdded = true;
        else
            Interlocked.Increment(ref _timersInVain);
    }

    /// <summary>
    /// How long even an idle page may take to meet an expectation. One that is often absent gets twice the longest it
    /// has taken.
    /// </summary>
    public TimeSpan Patience(Expectation expectation, TimeSpan limit)
    {
        lock (_waits)
        {
            var (misses, slowest) = _waits.GetValueOrDefault(expectation.Name);
            var getsAll = expectation.Weight != Weight.Extra && (misses < WaitsInVain || misses % TryAgainEvery == 0);
            return getsAll || slowest * 2 > limit ? limit : slowest * 2;
        }
    }

    /// <summary>Few pages have lacked it, so one that is still at work gets the whole time for it.</summary>
    public bool IsSeldomAbsent(Expectation expectation)
    {
        lock (_waits)
            return _waits.GetValueOrDefault(expectation.Name).Misses < WaitsInVain;
    }

    /// <summary>Null means that the expectation was never met.</summary>
    public void NoteWait(Expectation expectation, TimeSpan? took)
    {
        lock (_waits)
        {
            var (misses, slowest) = _waits.GetValueOrDefault(expectation.Name);
            _waits[expectation.Name] = (took is null ? misses + 1 : misses, took > slowest ? took.Value : slowest);
        }
    }
}
