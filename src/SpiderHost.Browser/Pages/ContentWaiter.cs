using SpiderHost.Browser.Network;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Pages;

/// <summary>One wait for a page to have what its spider looks for, or to show that it never will.</summary>
internal sealed class ContentWaiter
{
    // Some pages are never idle, so requests, timers and changes get only this long after the last match has come.
    private static readonly TimeSpan GraceForRequests = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan GraceIfMissing = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly PageDriver _driver;
    private readonly IReadOnlyList<Expectation> _expectations;
    private readonly PageKind _kind;
    private readonly Dictionary<Expectation, TimeSpan> _metAt = [];
    private Response? _page;
    private int _maxMatches;
    private int? _matchesBeforeTimers;
    private TimeSpan _grewAt;

    private ContentWaiter(PageDriver driver, IReadOnlyList<Expectation> expectations, PageKind kind) =>
        (_driver, _expectations, _kind) = (driver, expectations, kind);

    /// <summary>The page lacks the content that the spider needs.</summary>
    public bool IsBlank => _expectations.Count > 0 && _page is not null && PageKind.IsBlank(_page, _expectations);

    /// <summary>
    /// A slow request that was still in flight when the wait ended. Recent ones are left out, since a page that polls
    /// always has one.
    /// </summary>
    public TrackedRequest? Pending { get; private set; }

    /// <summary>Any other sign that the page may be incomplete, worded for the crawl's summary.</summary>
    public string? Warning { get; private set; }

    private IEnumerable<Expectation> Missing => _expectations.Where(each => !_metAt.ContainsKey(each));

    public static async Task<ContentWaiter> Wait(
        PageDriver driver,
        IReadOnlyList<Expectation> expectations,
        PageKind kind
    )
    {
        var waiter = new ContentWaiter(driver, expectations, kind);
        await driver.WaitUntil(waiter.IsReady);
        if (waiter._page?.Status / 100 == 2)
            await waiter.RecordResult();
        return waiter;
    }

    private async Task<bool> IsReady()
    {
        if (await _driver.Snapshot() is not { } page)
            return false;
        if (page != _page)
            CountMatches(page);
        if (page.Status / 100 != 2 || _expectations.Count == 0)
            return _driver.IsIdle
                && !await _driver.HasTimerBefore(
                    PageHeuristics.MayBeChallenge(page) ? _driver.WaitLimit : _grewAt + Grace
                );

        // Missing lines and detail fields get the whole limit, until several pages have lacked them. A missing next
        // link or page field is normal, so it is awaited only while a request or a timer is pending.
        var missing = Missing.ToList();
        var minWait = missing.Select(each => _kind.MaxWait(each, _driver.WaitLimit)).Append(_grewAt).Max();
        var grace = missing.Count > 0 ? GraceIfMissing : Grace;
        var deadline = missing.Exists(_kind.IsSeldomAbsent) ? _driver.WaitLimit : minWait + grace;
        if (_driver.IsFetching)
            return _driver.Waited > deadline && _driver.Waited > minWait + GraceForRequests;
        if (_driver.Waited < minWait)
            return false;
        return missing.Count > 0
            ? (_driver.IsIdle || _driver.Waited > minWait + Grace) && !await _driver.HasTimerBefore(deadline)
            : (_driver.IsStable || _driver.Waited > deadline) && !await MayGrowBefore(deadline);
    }

    // Every expectation has a match, but the page may be rendering more in stages.
    private async Task<bool> MayGrowBefore(TimeSpan deadline)
    {
        if (!_kind.TimersMayAdd || !await _driver.HasTimerBefore(deadline))
            return false;
        _matchesBeforeTimers ??= _maxMatches;
        return true;
    }

    private void CountMatches(Response page)
    {
        var matches = 0;
        foreach (var each in _expectations)
        {
            var found = each.ValuesIn(page).Count;
            if (found > 0)
                _metAt.TryAdd(each, _driver.Waited);
            else
                _metAt.Remove(each);
            matches += found;
        }

        // A new status means that the browser has passed a challenge page, so the count starts again.
        if (matches > _maxMatches || page.Status != _page?.Status)
            (_maxMatches, _grewAt) = (matches, _driver.Waited);
        _page = page;
    }

    private async Task RecordResult()
    {
        Pending = _driver.Activity.ContentRequestsSince(0).Find(tracked => tracked.IsInFlight && tracked.Age > Grace);
        if (_driver.Waited >= _driver.WaitLimit && _maxMatches > 0 && _driver.Waited - _grewAt < Grace)
            Warning = "pages that were still growing when they were taken (raise RenderWait)";
        else if (
            _driver.Waited < _driver.WaitLimit
            && Missing.FirstOrDefault(each => each.Weight != Weight.Extra) is { } missing
            && await _driver.HasTimerBefore(_driver.WaitLimit)
        )
            Warning =
                $"pages taken without '{missing.Name}' while their scripts were at work (a wait "
                + "step gives them longer)";
        if (_matchesBeforeTimers is { } before)
            _kind.RecordTimers(added: _maxMatches > before);
        foreach (var each in _expectations)
            _kind.RecordWait(each, _metAt.TryGetValue(each, out var took) ? took : null);
    }
}
