using SpiderHost.Hosting;
using SpiderHost.Urls;
using static SpiderHost.Loading.ReadyMade.ReadyMadeSpiders;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>Yields each matching link once, and follows those that stay on the site.</summary>
internal sealed class UrlExtractor : Spider
{
    protected override IEnumerable<string> StartUrls => SplitUrls(Arg("root"));

    internal override string[] Domains => Wanted.AllowedDomains;

    internal override bool StaysOnStartHosts => true;

    private int Depth => Arg("depth", "") is "" ? 0 : Arg("depth", 0);

    private LinkExtractor Wanted =>
        field ??= new()
        {
            Allow = Split(Arg("allow", "")),
            Deny = Split(Arg("deny", "")),
            AllowDomains = Split(Arg("allow_domains", "")),
            DenyDomains = Split(Arg("deny_domains", "")),
            RestrictCss = Split(Arg("restrict_css", "")),
            RestrictXPaths = Split(Arg("restrict_xpaths", "")),
            DenyExtensions = [],
        };

    /// <summary>Links to follow without yielding them, such as a listing's next pages.</summary>
    private LinkExtractor? FollowOnly =>
        field ??= Split(Arg("follow", "")) is [_, ..] patterns ? new() { Allow = patterns } : null;

    internal override void Check()
    {
        _ = Depth;
        Wanted.Check();
        FollowOnly?.Check();
    }

    // Breadth first: a page must be reached by its shortest path, or the depth limit would cut off links within it.
    protected override void Configure(Settings settings) => settings.DepthPriority = 1;

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        var links = response.IsMarkup ? Wanted.Extract(response) : [];
        response.RecordQuery($"links: {Wanted}", links.Count > 0, query: root => Wanted.Extract(root.Page).Count > 0);
        foreach (var link in links)
        {
            var key = Hash.Key(CanonicalUrl.Of(response.Resolve(link.Url)!));
            if (State[key] is not null)
                continue;
            State[key] = true;
            yield return new
            {
                url = link.Url,
                text = link.Text,
                referrer = response.Url,
                depth = response.Depth,
            };
        }
        if (response.Depth < Depth && response.IsMarkup)
            yield return links
                .Concat(FollowOnly?.Extract(response) ?? [])
                .Where(link => LinkExtractor.Default.HasWantedExtension(response.Resolve(link.Url)!, response))
                .Select(link => response.Follow(link.Url));
    }
}
