using SpiderHost.Engine.Spiders;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading;

/// <summary>
/// Knows which hosts a crawl may go to. Start hosts are kept in the job's seen set, so a resume knows them too.
/// </summary>
internal sealed class OffsiteFilter(JobStore store, Generations generations)
{
    private readonly SeenSet _startKeys = new();

    public bool Allows(Request request, WebUrl url)
    {
        var spider = generations.Current.Spider;
        return request.AllowOffsite
            || request.Depth == 0
            || url.IsFile
            || Domains.Contain(spider.Domains, url)
            || (spider.StaysOnStartHosts ? IsKnown(KeyOf(url)) : spider.Domains.Length == 0);
    }

    public bool IsStartOrigin(WebUrl url) => IsKnown(OriginKeyOf(url));

    /// <summary>Trusts a start URL's origin with credentials. The target of a redirect never gets this.</summary>
    public void AddStartOrigin(WebUrl url, List<ulong> sharedHashes) => Add(OriginKeyOf(url), sharedHashes);

    public void AddStartHost(WebUrl url, Generation code, List<ulong> sharedHashes)
    {
        if (code.Spider.StaysOnStartHosts)
            Add(KeyOf(url), sharedHashes);
    }

    private static ulong OriginKeyOf(WebUrl url) => Hash.Of($"start origin {url.Origin}");

    private static ulong KeyOf(WebUrl url) =>
        Hash.Of(
            $"start host {(url.Host.StartsWith("www.", StringComparison.Ordinal) ? url.Authority[4..] : url.Authority)}"
        );

    private bool IsKnown(ulong key) => _startKeys.Contains(key) || store.HasSeen(key);

    private void Add(ulong key, List<ulong> sharedHashes)
    {
        if (_startKeys.Add(key))
            sharedHashes.Add(key);
    }
}
