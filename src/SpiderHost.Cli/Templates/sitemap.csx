// The pages that a site's sitemaps list. The URL is the site's root, a sitemap or a feed. Try `spiderhost dev NAME`.
class NewSpider : SitemapSpider
{
    protected override IEnumerable<string> StartUrls => [Arg("url")];

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        yield return new { url = response.Url, title = response.Css("title").Text() };
    }
}
