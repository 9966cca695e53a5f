using SpiderHost.Rendering;

namespace SpiderHost.Browser;

/// <summary>One wait for a page to have what its spider looks for, or to show that it never will.</summary>
internal sealed class Readiness
{
    // Some pages never rest, so requests, timers and changes get only this long after the last match has come.
    private static readonly TimeSpan GraceForRequests = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan GraceIfLacking = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly LivePage _live;
    private readonly IReadOnlyList<Expectation> _expectations;
    private readonly PageKind _kind;
    private readonly Dictionary<Expectation, TimeSpan> _metAt = [];
    private Response? _page;
    private int _mostMatches;
    private int? _matchesBeforeTimers;
    private TimeSpan _grewAt;

    private Readiness(LivePage live, IReadOnlyList<Expectation> expectations, PageKind kind) =>
        (_live, _expectations, _kind) = (live, expectations, kind);

    /// <summary>The page has nothing that it needs.</summary>
    public bool IsBlank => _expectations.Count > 0 && _page is not null && PageKind.IsBlank(_page, _expectations);

    /// <summary>
    /// A request that the page had been waiting for when the wait ended. One of a steady stream is too young.
    /// </summary>
    public NetworkActivity.Flight? Pending { get; private set; }

    /// <summary>Why else the page may not be whole, in words for the summary.</summary>
    public string? Doubt { get; private set; }

    private IEnumerable<Expectation> Missing => _expectations.Where(each => !_metAt.ContainsKey(each));

    public static async Task<Readiness> Await(LivePage live, IReadOnlyList<Expectation> expectations, PageKind kind)
    {
        var wait = new Readiness(live, expectations, kind);
        await live.Until(wait.IsOver);
        if (wait._page?.Status / 100 == 2)
            await wait.Conclude();
        return wait;
    }

    private async Task<bool> IsOver()
    {
        if (await _live.Snapshot() is not { } page)
            return false;
        if (page != _page)
            Judge(page);
        if (page.Status / 100 != 2 || _expectations.Count == 0)
            return _live.IsQuiet
                && !await _live.HasTimerBefore(PageHeuristics.MayBeChallenge(page) ? _live.WaitLimit : _grewAt + Grace);

        var missing = Missing.ToList();
        var patience = missing.Select(each => _kind.Patience(each, _live.WaitLimit)).Append(_grewAt).Max();
        var deadline = missing.Exists(_kind.IsSeldomAbsent)
            ? _live.WaitLimit
            : patience + (missing.Count > 0 ? GraceIfLacking : Grace);
        if (_live.IsFetching)
            return _live.Waited > deadline && _live.Waited > patience + GraceForRequests;
        if (_live.Waited < patience)
            return false;
        return missing.Count > 0
            ? (_live.IsQuiet || _live.Waited > patience + Grace) && !await _live.HasTimerBefore(deadline)
            : (_live.HasPaused || _live.Waited > deadline) && !await MayGrowBefore(deadline);
    }

    // The page has some of everything, but may be drawing it in stages.
    private async Task<bool> MayGrowBefore(TimeSpan deadline)
    {
        if (!_kind.TimersMayAdd || !await _live.HasTimerBefore(deadline))
            return false;
        _matchesBeforeTimers ??= _mostMatches;
        return true;
    }

    private void Judge(Response page)
    {
        var matches = 0;
        foreach (var each in _expectations)
        {
            var found = each.ValuesIn(page).Count;
            if (found > 0)
                _metAt.TryAdd(each, _live.Waited);
            else
                _metAt.Remove(each);
            matches += found;
        }

        // Another status means that a challenge has let the browser in, and the page starts afresh.
        if (matches > _mostMatches || page.Status != _page?.Status)
            (_mostMatches, _grewAt) = (matches, _live.Waited);
        _page = page;
    }

    private async Task Conclude()
    {
        Pending = _live.Activity.NeededSince(0).Find(flight => flight.IsOpen && flight.Age > Grace);
        if (_live.Waited >= _live.WaitLimit && _mostMatches > 0 && _live.Waited - _grewAt < Grace)
            Doubt = "pages that were still growing when they were taken (raise RenderWait)";
        else if (
            _live.Waited < _live.WaitLimit
            && Missing.FirstOrDefault(each => each.Weight != Weight.Extra) is { } lacking
            && await _live.HasTimerBefore(_live.WaitLimit)
        )
            Doubt =
                $"pages taken without '{lacking.Name}' while their scripts were at work (a wait "
                + "step gives them longer)";
        if (_matchesBeforeTimers is { } before)
            _kind.NoteTimers(added: _mostMatches > before);
        foreach (var each in _expectations)
            _kind.NoteWait(each, _metAt.TryGetValue(each, out var took) ? took : null);
    }
}
