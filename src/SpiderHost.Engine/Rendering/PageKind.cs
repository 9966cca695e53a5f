using SpiderHost.Rendering;

namespace SpiderHost.Engine.Rendering;

/// <summary>
/// What has been learnt about the pages of one host that go to one callback: whether they need a browser, and how long.
/// </summary>
internal sealed class PageKind
{
    // Rendering, or waiting for a query, is given up after this many pages on which it did nothing, but tried again now and then.
    private const int TriesInVain = 3;
    private const int TryAgainEvery = 25;

    private readonly Dictionary<string, (int Misses, TimeSpan Slowest)> _waits = [];
    private bool _plainServed;
    private bool _browserHelped;
    private int _blankPages;
    private int _rendersInVain;

    /// <summary>For a spider with no Site: the queries that its callback ran on a page which turned out blank.</summary>
    public IReadOnlyList<Expectation> Learnt { get; set; } = [];

    public static bool IsBlank(Response page, IReadOnlyList<Expectation> expectations) =>
        expectations.Any(each => each.Weight == Weight.Decisive && !each.IsMetBy(page))
        || !expectations.Any(each => each.IsMetBy(page));

    public bool NeedsBrowser(Response plain, IReadOnlyList<Expectation> expectations)
    {
        if (_browserHelped && expectations.Any(each => each.Weight != Weight.Extra && !each.IsMetBy(plain)))
            return PageLooks.HasScripts(plain);
        if (IsBlank(plain, expectations))
            return IsWorthRendering(plain);
        NotePlainServed();
        return false;
    }

    public bool IsWorthRendering(Response blank) =>
        (_plainServed ? PageLooks.IsScriptDrawn(blank) : PageLooks.HasScripts(blank))
        && (_browserHelped || _rendersInVain < TriesInVain || Interlocked.Increment(ref _blankPages) % TryAgainEvery == 0);

    public void NotePlainServed() => _plainServed = true;

    public void NoteRendered(bool helped)
    {
        if (helped)
            _browserHelped = true;
        else
            Interlocked.Increment(ref _rendersInVain);
    }

    /// <summary>
    /// How long a page may take to meet an expectation. One that is often absent gets twice the longest it has taken.
    /// </summary>
    public TimeSpan Patience(Expectation expectation, TimeSpan limit)
    {
        lock (_waits)
        {
            var (misses, slowest) = _waits.GetValueOrDefault(expectation.Name);
            return expectation.Weight == Weight.Extra ? TimeSpan.Zero
                : misses < TriesInVain || misses % TryAgainEvery == 0 || slowest * 2 > limit ? limit
                : slowest * 2;
        }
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
