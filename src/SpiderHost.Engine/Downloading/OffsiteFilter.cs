using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading;

/// <summary>
/// Knows which hosts a crawl may go to. Start hosts are kept in the job's seen set, so a resume knows them too.
/// </summary>
internal sealed class OffsiteFilter(CrawlServices crawl)
{
    private readonly SeenSet _startHosts = new();

    public bool Allows(Request request, WebUrl url)
    {
        var spider = crawl.Code.Current.Spider;
        return request.AllowOffsite
            || request.Depth == 0
            || url.IsFile
            || Domains.Contain(spider.Domains, url)
            || (spider.StaysOnStartHosts ? IsKnown(KeyOf(url)) : spider.Domains.Length == 0);
    }

    public bool IsStartOrigin(WebUrl url) => IsKnown(OriginKeyOf(url));

    /// <summary>For a start URL as the spider gave it. Where one redirects, the target is a start host only.</summary>
    public void AddStartOrigin(WebUrl url, List<ulong> marks) => Add(OriginKeyOf(url), marks);

    public void AddStartHost(WebUrl url, Generation code, List<ulong> marks)
    {
        if (code.Spider.StaysOnStartHosts)
            Add(KeyOf(url), marks);
    }

    private static ulong OriginKeyOf(WebUrl url) => Hash.Of($"start origin {url.Origin}");

    private static ulong KeyOf(WebUrl url) =>
        Hash.Of(
            $"start host {(url.Host.StartsWith("www.", StringComparison.Ordinal) ? url.Authority[4..] : url.Authority)}"
        );

    private bool IsKnown(ulong key) => _startHosts.Contains(key) || crawl.Store.HasSeen(key);

    private void Add(ulong key, List<ulong> marks)
    {
        if (_startHosts.Add(key))
            marks.Add(key);
    }
}
