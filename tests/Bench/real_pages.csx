// Reads pages of many real sites, from an index that links to each, with the kinds of query that real spiders use.
class RealPages : Spider
{
    protected override IEnumerable<string> StartUrls => [Arg("url")];

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        yield return response.FollowLinks("a", Page);
    }

    async IAsyncEnumerable<object> Page(Response response)
    {
        yield return new
        {
            url = response.Url,
            title = response.Css("title").Text(),
            links = response.Css("a[href]:not([href^='#'])").Count,
            firstItem = response.Css("ul > li:first-child").Text(),
            heading = response.Css("h1, h2").Get(),
            description = response.XPath("//meta[@name='description']/@content").Get(),
            paragraph = response.XPath("//p[string-length(.) > 80]").Text(),
        };
    }
}
