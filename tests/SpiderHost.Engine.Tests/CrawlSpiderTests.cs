namespace SpiderHost.Engine.Tests;

public class CrawlSpiderTests : TestCrawl
{
    [Fact]
    public async Task The_first_matching_rule_wins_and_follows_only_if_told()
    {
        Site.On("/", "<a href=/item/1></a><a href=/list></a><a href=/photo.jpg></a>")
            .On("/list", "<a href=/item/2></a>")
            .On("/item/1", "<a href=/hidden></a>")
            .On("/item/2", "");
        await Run(new RuleSpider(page => [new(new() { Allow = ["/item/"] }, page), new(new())]));
        AssertItems("{'start':'/'}", "{'url':'/item/1'}", "{'url':'/item/2'}");
        Assert.Equal(4, Site.Targets.Count);
    }

    [Fact]
    public async Task Hooks_change_links_and_requests()
    {
        Site.On("/", "<a href=/a>A</a><a href=/b>B</a><a href=/c>C</a>").On("*", "");
        await Run(
            new RuleSpider(page =>
                [
                    new(new(), page)
                    {
                        ProcessLinks = links =>
                            links.Where(link => link.Text != "A").Select(link => link with { Url = link.Url + "x" }),
                        ProcessRequest = (request, _) =>
                            request.Url.EndsWith("bx", StringComparison.Ordinal) ? null : request.WithField("f", 1),
                    },
                ]
            )
        );
        AssertItems("{'start':'/'}", "{'f':1,'url':'/cx'}");
    }

    [Fact]
    public async Task Links_are_followed_even_from_a_page_whose_callback_threw()
    {
        Site.On("/", "<a href=/throw></a>").On("/throw", "<a href=/after></a>").On("/after", "");
        await Run(new RuleSpider(page => [new(new(), page) { Follow = true }]));
        AssertItems("{'start':'/'}", "{'url':'/after'}");
    }

    [Theory]
    [InlineData(null, 0)]
    [InlineData("127.0.0.2", 1)]
    public async Task It_stays_on_its_start_hosts_unless_told_otherwise(string? allowed, int visits)
    {
        using var other = new TestSite("127.0.0.2").On("*", "");
        Site.On("/", $"<a href={other.Url()}></a>");
        await Run(new RuleSpider(_ => [new(new() { AllowDomains = allowed is null ? [] : [allowed] })]));
        Assert.Equal(visits, other.Targets.Count);
    }

    [Fact]
    public async Task The_host_that_a_start_page_redirects_to_is_a_start_host()
    {
        using var moved = new TestSite("127.0.0.2").On("/", "<a href=/a></a>").On("/a", "");
        Site.On("/", Reply.Redirect(moved.Url()));
        await Run(new RuleSpider(_ => [new(new())]));
        Assert.Equal(["/", "/a"], moved.Targets);
    }

    private sealed class RuleSpider(Func<Callback, Rule[]> rules) : CrawlSpider
    {
        protected override IEnumerable<string> StartUrls => [Arg("url")];

        protected override IEnumerable<Rule> Rules => rules(Page);

        protected override async IAsyncEnumerable<object> ParseStartUrl(Response response)
        {
            yield return new { start = response.Url };
        }

        private async IAsyncEnumerable<object> Page(Response response)
        {
            yield return response.Url.EndsWith("throw", StringComparison.Ordinal)
                ? throw new InvalidOperationException()
                : new { url = response.Url };
        }
    }
}
