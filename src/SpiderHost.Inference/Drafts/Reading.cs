using System.Text.Json;
using Serilog.Core;
using SpiderHost.Hosting;
using SpiderHost.Sites;
using SpiderHost.Sites.Links;

namespace SpiderHost.Inference.Drafts;

/// <summary>What a draft gives on one page, read by the code that a crawl uses.</summary>
internal sealed class Reading
{
    private readonly Response _page;
    private readonly ListingPage _listing;

    public Reading(SiteDraft draft, Response page)
    {
        _page = page;
        var level = new SiteLevel(draft.ToSite(page.Url), new CrawlDiagnostics(new Stats(), Logger.None));
        _listing = new ListingPage(page, level);
        Lines = _listing.Lines.FindAll(line => !level.DropIfIncomplete(line.ToItem(), page.Url));
    }

    /// <summary>With no query for lines, the page is its own one line.</summary>
    public List<Line> Lines { get; }

    public IEnumerable<Request> NextRequests =>
        _listing.NextLinks.Select(link => _listing.NextRequest(link, Follow)).OfType<Request>();

    /// <summary>Null if the page is not of the draft's kind, as HTML is not where JSON was expected.</summary>
    public static Reading? Try(SiteDraft draft, Response page)
    {
        try
        {
            return new Reading(draft, page);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>The request for a link as a listing would make it, or null if it leads to no page.</summary>
    public Request? Follow(string link)
    {
        if (PostBack.Of(link, _page) is { } postBack)
            return postBack.ToRequest(_page, null);
        return _page.StaysOnPage(link) || _page.UrlJoin(link) is null ? null : _page.Follow(link);
    }
}
