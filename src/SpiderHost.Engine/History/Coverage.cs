using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.History;

/// <summary>
/// Which parts of a site a job has read, and so whether a record that it lacks is gone. A record may still exist if
/// the job failed on its page, or on any page of a listing that led to it: records move between a listing's pages.
/// </summary>
internal sealed class Coverage
{
    private readonly Dictionary<ulong, PageVisit> _earlier;
    private readonly Dictionary<ulong, PageVisit> _linking = [];
    private readonly Dictionary<(ulong Page, ulong Line), PageVisit> _gaps = [];
    private readonly Dictionary<ulong, ulong> _skippedParents = [];
    private readonly Dictionary<ulong, int> _originByKey = [];
    private readonly List<RecordOrigin> _origins = [];
    private readonly HashSet<ulong> _failedKeys;
    private readonly HashSet<ulong> _unread;
    private readonly Dictionary<ulong, bool> _isBehindGap = [];

    /// <param name="visits">The job's visits, in order.</param>
    /// <param name="earlier">What <see cref="LinkingPages"/> gave for the baseline.</param>
    /// <param name="expectedKeys">About how many items the job has.</param>
    public Coverage(IEnumerable<PageVisit> visits, IEnumerable<PageVisit> earlier, long expectedKeys)
    {
        _earlier = earlier.ToDictionary(visit => visit.Page);
        _originByKey.EnsureCapacity((int)Math.Min(expectedKeys, int.MaxValue / 2));
        foreach (var visit in visits)
            Add(visit);

        _failedKeys = [.. _gaps.Values.Where(gap => gap.Is(VisitFlags.Failed)).SelectMany(gap => gap.Keys)];

        // An empty page is a gap only if it had something last time. Empty twice running, it is the listing's end.
        var gaps = _gaps.Values.Where(gap =>
            gap.Is(VisitFlags.Failed)
            || _earlier.GetValueOrDefault(gap.Page)?.Is(VisitFlags.Suspect | VisitFlags.Failed) == false
        );
        _unread = [.. gaps.SelectMany(gap => new[] { gap.Page, FirstOfListing(gap) })];
    }

    /// <summary>The pages that led to others. A record that stays unconfirmed needs the earlier ones too.</summary>
    public IEnumerable<PageVisit> LinkingPages(bool withEarlier) =>
        _linking.Values.Concat(withEarlier ? _earlier.Values.Where(visit => !_linking.ContainsKey(visit.Page)) : []);

    public RecordOrigin OriginOf(ulong key) => _originByKey.TryGetValue(key, out var index) ? _origins[index] : default;

    /// <summary>True also for a page that turned out to be a block page after it had given an item.</summary>
    public bool HasFailed(ulong key) => _failedKeys.Contains(key);

    /// <summary>Where a record is listed now, if its page was skipped as finished.</summary>
    public RecordOrigin? FindSkipped(RecordOrigin origin) =>
        _skippedParents.TryGetValue(origin.Page, out var parent) ? origin with { Parent = parent } : null;

    public bool MayHide(RecordOrigin origin) =>
        origin.Page == 0
            ? _unread.Count + _skippedParents.Count > 0
            : _unread.Contains(origin.Page) || IsBehindGap(origin.Parent);

    private void Add(PageVisit visit)
    {
        if (visit.Is(VisitFlags.Skipped))
        {
            _skippedParents[visit.Page] = visit.Parent;
            return;
        }

        if (visit.Is(VisitFlags.Failed | VisitFlags.Suspect))
            _gaps[(visit.Page, visit.Line)] = visit;
        else if (visit.Page != visit.Parent)
            _gaps.Remove((visit.Page, visit.Line));

        // The pages of a listing that is paged by POST all have one URL.
        if (visit.Is(VisitFlags.HasLinks | VisitFlags.Continues) && visit.Page != visit.Parent)
            _linking[visit.Page] = visit with { Keys = [] };

        if (visit.Keys.Count > 0)
            _origins.Add(new(visit.Page, visit.Parent));

        foreach (var key in visit.Keys)
            _originByKey[key] = _origins.Count - 1;
    }

    private ulong FirstOfListing(PageVisit page)
    {
        var (first, current) = (page.Page, (PageVisit?)page);
        for (var steps = 0; current?.Is(VisitFlags.Continues) == true && steps <= _linking.Count; steps++)
            (first, current) = (current.Parent, _linking.GetValueOrDefault(current.Parent));

        return first;
    }

    private bool IsBehindGap(ulong page)
    {
        var path = new HashSet<ulong>();
        var isBehind = false;
        for (
            ;
            page != 0 && !_isBehindGap.TryGetValue(page, out isBehind) && path.Add(page);
            page = _earlier.GetValueOrDefault(page)?.Parent ?? 0
        )
        {
            isBehind = _unread.Contains(page);
            if (isBehind)
                break;
        }

        foreach (var each in path)
            _isBehindGap[each] = isBehind;

        return isBehind;
    }
}
