using SpiderHost.Sitemaps;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>
/// A spider whose pages come from sitemaps, sitemap indexes, RSS or Atom. A start URL is one of those, a robots.txt
/// that names them, or a site's root, whose robots.txt and then /sitemap.xml are tried.
/// </summary>
public abstract class SitemapSpider : Spider
{
    /// <summary>Which callback gets which pages; the first match wins. By default <c>Parse</c> gets all.</summary>
    protected virtual IEnumerable<SitemapRule> Rules => [new("", Parse)];

    /// <summary>Leaves out the entries that last changed before this. An entry with no date is kept.</summary>
    protected virtual DateTimeOffset? ModifiedSince => null;

    private List<SitemapRule> RuleList => field ??= [.. Rules];

    /// <summary>Whether to take an entry: a page, or a further sitemap.</summary>
    protected virtual bool Takes(SitemapEntry entry) => !(entry.LastModified < ModifiedSince);

    /// <summary>A request for each start URL, or for the robots.txt of one that is a site's root.</summary>
    protected override IAsyncEnumerable<Request> StartRequests() =>
        StartUrls
            .Select(url =>
                WebUrl.Parse(url) is { Path: "/", Query: null } root
                    ? (root with { Path = "/robots.txt" }).WithoutFragment
                    : url
            )
            .Select(url => new Request(url)
            {
                AllowedStatuses = SitemapReader.IsRobotsFile(url) ? [401, 403, 404, 410] : [],
            })
            .ToAsyncEnumerable();

    /// <summary>Gets each sitemap, feed and robots.txt.</summary>
    protected virtual async IAsyncEnumerable<object> ParseSitemap(Response response)
    {
        var entries = SitemapReader.IsRobotsFile(response.Request.Url)
            ? SitemapReader.InRobotsFile(response)
            : SitemapReader.Read(response, Settings.DownloadMaxSize);
        foreach (var entry in entries)
        {
            if (!Takes(entry))
                Stats.Increment("sitemap/filtered");
            else if (entry.IsSitemap)
                yield return response.Follow(entry.Url, ParseSitemap);
            else if (RuleFor(entry.Url) is { } rule)
                yield return response.Follow(entry.Url, rule.Callback, null);
        }
    }

    internal override void Check()
    {
        base.Check();
        _ = (RuleList, ModifiedSince);
    }

    internal override IEnumerable<Callback> CallbacksFor(Request request) =>
        request is { Callback: null, Source.IsStart: true } ? [ParseSitemap] : base.CallbacksFor(request);

    internal override bool MayBeDetail(Request request) => request.Callback is not (null or nameof(ParseSitemap));

    private SitemapRule? RuleFor(string url) =>
        RuleList.Find(rule =>
        {
            var matches = rule.Pattern.IsMatch(url);
            Context.Diagnostics.RecordQuery($"sitemap rule {rule.Pattern}", matches);
            return matches;
        });
}
