using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Inference.Repair;
using SpiderHost.Sites;

namespace SpiderHost.Cli.Repairing;

/// <summary>
/// Takes a spider's queries in the order of a crawl, and checks each on the pages that it is asked of.
/// </summary>
internal sealed class RepairSession(Baseline baseline, Generation code, PageSource source)
{
    private readonly SiteRepair _repair = new(baseline.Queries, $"{baseline.Date.ToLocalTime():yyyy-MM-dd}");
    private readonly List<Finding> _findings = [];

    /// <summary>The pages that were compared.</summary>
    public HashSet<Response> Pages { get; } = [];

    /// <summary>Some kind of page could not be read at all.</summary>
    public bool LacksPages { get; private set; }

    public async Task<List<Finding>> Run()
    {
        await (baseline.Items is { } items ? FromItems(new(items, SameRecord.PartsOf)) : FromPages());
        return _findings;
    }

    private async Task FromPages()
    {
        var (uses, traced) = (new List<(SpiderQuery Query, Response Page)>(), new Dictionary<string, SpiderQuery>());
        foreach (var page in await source.Relocate(baseline.Pages))
        {
            var inCode = code.Spider.HasQueriesInCode(page.Request)
                ? await CallbackQueries.Trace(code, page, traced)
                : [];
            uses.AddRange(DeclaredFor(page.Request).Concat(inCode).Select(query => (query, page)));
        }
        var today = new Dictionary<Response, PagePair?>();
        foreach (var same in uses.GroupBy(use => use.Query.Key))
        {
            var kept = same.Select(use => use.Page).ToList();
            foreach (var page in kept.Where(page => !today.ContainsKey(page)))
                today[page] = await source.Again(
                    page,
                    page.Request.Callback == "ParseItem" ? LinksOf(page.Request.ListingState.Level) : []
                );
            var pairs = kept.Select(page => today[page]).OfType<PagePair>().ToList();
            foreach (
                var copy in pairs.FindAll(pair =>
                    pairs.Exists(other => other != pair && UnusablePages.HaveBecomeOne(pair, other))
                )
            )
            {
                source.Problems.Add(
                    (
                        copy.Now.Request.Url,
                        $"{UnusablePages.Block} or an error page, as it is the same for several URLs"
                    )
                );
                pairs.Remove(copy);
                today[copy.Then!] = null;
            }
            Check(CallbackQueries.WithRoles(same.First().Query), kept, pairs, null);
        }
    }

    private async Task FromItems(RecordIndex<Item> items)
    {
        var starts = await source.Starts();
        if (starts.Count == 0)
            throw new UsageException(
                "Only the items of a good job are left, and those serve only a Site with a start URL. "
                    + "The queries of other spiders need the pages that a trusted job keeps, or a recorded check."
            );
        var pending = new Queue<List<(Request Request, Item? Item)>>([
            [.. starts.Take(EvidenceKeeper.PagesOfKind).Select(start => (start, (Item?)null))],
        ]);
        while (pending.TryDequeue(out var requests))
        {
            var pairs = new List<PagePair>();
            foreach (var (request, item) in requests)
            {
                if (await source.Download(request, null) is { } page)
                    pairs.Add(
                        new(null, page)
                        {
                            Item = item
                                ?? (items.Records is [var only] ? only : items.Find(SameRecord.PartsOf(page.Root))),
                        }
                    );
            }
            var before = _findings.Count;
            foreach (var query in DeclaredFor(requests[0].Request))
                Check(query, [], pairs, items);
            foreach (var finding in _findings.Skip(before).Where(finding => finding.Links.Count > 0))
                pending.Enqueue([
                    .. finding
                        .Links.OrderBy(link => link.Item is null)
                        .Take(EvidenceKeeper.PagesOfKind)
                        .Select(link => (RequestFor(link, finding.Query), link.Item)),
                ]);
        }
    }

    private static Request RequestFor(DetailLink link, SpiderQuery query) =>
        link.Listing.Follow(link.Url, "ParseItem") with
        {
            ListingState = new() { Level = query.DetailLevel!.Value },
        };

    private List<SpiderQuery> DeclaredFor(Request request)
    {
        try
        {
            return [.. code.Spider.QueriesFor(request)];
        }
        catch (UsageException)
        {
            // The page belongs to a listing that has since been taken out of the Site.
            return [];
        }
    }

    private List<DetailLink> LinksOf(int level) =>
        [.. _findings.Where(finding => finding.Query.DetailLevel == level).SelectMany(finding => finding.Links)];

    private void Check(SpiderQuery query, List<Response> kept, List<PagePair> pairs, RecordIndex<Item>? items)
    {
        LacksPages |= pairs.Count == 0;
        Pages.UnionWith(pairs.Select(pair => pair.Now));
        var roots = kept.ToDictionary(page => page, page => page.Root);
        var now = pairs.ConvertAll(pair => new Scope(pair.Now.Root)
        {
            Same = pair.IsSameRecord ? roots[pair.Then!] : null,
            Item = pair.Item,
        });
        _findings.AddRange(_repair.Check(query, new([.. roots.Values], now) { Items = items }));
    }
}
