// Every page of a site that a rule matches. Edit the rules while `spiderhost dev NAME` runs.
class NewSpider : CrawlSpider
{
    protected override IEnumerable<string> StartUrls => [Arg("url")];

    protected override IEnumerable<Rule> Rules => [new(new LinkExtractor { Deny = ["/log-?out"] }, Page) { Follow = true }];

    protected override IAsyncEnumerable<object> ParseStartUrl(Response response) => Page(response);

    async IAsyncEnumerable<object> Page(Response response)
    {
        yield return new { url = response.Url, title = response.Css("title").Text() };
    }
}
