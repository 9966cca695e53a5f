using SpiderHost.Engine.Jobs;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Crawling;

/// <summary>Knows which hosts a crawl may go to. Start hosts are kept in the job's seen set, so a resume knows them too.</summary>
internal sealed class SiteScope(CrawlServices crawl)
{
    private readonly SeenSet _startHosts = new();

    public bool Allows(Request request, WebUrl url)
    {
        var spider = crawl.Code.Current.Spider;
        return request.AllowOffsite || request.Depth == 0 || Domains.Contain(spider.Domains, url)
            || (spider.StaysOnStartHosts ? KeyOf(url) is var key && (_startHosts.Contains(key) || crawl.Store.HasSeen(key)) : spider.Domains.Length == 0);
    }

    public void AddStartHost(WebUrl url, Generation code, List<ulong> marks)
    {
        if (code.Spider.StaysOnStartHosts && _startHosts.Add(KeyOf(url)))
            marks.Add(KeyOf(url));
    }

    private static ulong KeyOf(WebUrl url) =>
        Hash.Of($"start host {(url.Host.StartsWith("www.", StringComparison.Ordinal) ? url.Authority[4..] : url.Authority)}");
}
