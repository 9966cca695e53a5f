using SpiderHost.Selectors;
using SpiderHost.Sites.Links;
using SpiderHost.Urls;

namespace SpiderHost.Crawling;

/// <summary>
/// What a page asks of crawlers, in its robots meta tag, its X-Robots-Tag header and its canonical link.
/// </summary>
internal static class PageDirectives
{
    private static readonly Query RobotsTags = Query.Css("meta[name=robots i]::attr(content)");
    private static readonly Query CanonicalLinks = Query.Css("link[rel~=canonical i]::attr(href)");

    /// <summary>True if the page says "noindex" or "nofollow", whichever is asked about, or "none" for both.</summary>
    public static bool Has(Response page, string directive)
    {
        var tags = page.IsMarkup ? RobotsTags.Select(page.Root).Select(tag => tag.Get()) : [];

        // A header such as "googlebot: noindex" is for that crawler alone.
        var headers = page
            .Headers.GetAll("X-Robots-Tag")
            .Where(line => !line.Split(',')[0].Contains("bot:", StringComparison.OrdinalIgnoreCase));
        return tags.Concat(headers)
            .SelectMany(line => line.ToLowerInvariant().Replace(": ", ":").Split(',', ' ', ';'))
            .Any(word => word == directive || word == "none");
    }

    /// <summary>The other URL on the same host that the page gives as its own, if it does.</summary>
    public static string? CanonicalOf(Response page)
    {
        var link = page.IsMarkup ? CanonicalLinks.Select(page.Root).FirstOrDefault()?.Get() : null;
        link ??= LinkHeader.Find(page.Headers, "canonical").FirstOrDefault();
        if (
            link is null
            || page.Resolve(link) is not { } canonical
            || canonical.Authority != WebUrl.Parse(page.Url)?.Authority
        )
            return null;

        // The canonical URL may redirect to this one.
        string?[] known = [page.Url, page.Request.Url, .. page.Redirects.Select(hop => hop.Url)];
        var isKnown = known
            .OfType<string>()
            .Any(url => WebUrl.Parse(url) is { } parsed && CanonicalUrl.Of(parsed) == CanonicalUrl.Of(canonical));
        return isKnown ? null : canonical.WithoutFragment;
    }
}
