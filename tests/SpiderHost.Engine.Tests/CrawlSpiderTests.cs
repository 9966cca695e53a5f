using System.Globalization;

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

    [Theory]
    [InlineData("a/", "repeats \"/a\"")]
    [InlineData("/shop?PHPSESSID=x{0}", "session ids in \"PHPSESSID\"")]
    [InlineData("/events/{1:yyyy-MM}", "Deny \"/events/[0-9]+-[0-9]+\"")]
    [InlineData("/list?page={0}", null)]
    [InlineData("/archive/{2:yyyy/MM}", null)]
    public async Task A_trap_gets_a_warning_that_names_it(string link, string? warning)
    {
        var (count, today) = (0, DateTime.UtcNow);
        Site.On("*", _ =>
            string.Format(
                CultureInfo.InvariantCulture,
                $"<a href={link}></a>",
                ++count,
                today.AddMonths(count),
                today.AddMonths(-count)
            )
        );
        await Run(new RuleSpider(_ => [new(new())]), "DepthLimit=26");
        var traps = Report.Diagnostics.Select(note => note.Description).Where(note => note.Contains("trap")).ToList();
        if (warning is null)
            Assert.Empty(traps);
        else
            Assert.Contains(warning, Assert.Single(traps));
    }

    [Theory]
    [InlineData("MetaRobotsObey=false", "/a /b /c /copy /from-a /from-b /x")]
    [InlineData("MetaRobotsObey=true", "/b /copy /from-a")]
    [InlineData("CanonicalLinkObey=true", "/a /b /c /from-a /from-b /original /x")]
    public async Task What_a_page_asks_of_crawlers_is_honoured_by_choice(string setting, string scraped)
    {
        Site.On("/", "<a href=/a></a><a href=/b></a><a href=/c></a><a href=/x rel=nofollow></a><a href=/copy></a>")
            .On("/a", "<meta name=ROBOTS content='NoIndex, follow'><a href=/from-a></a>")
            .On("/b", "<meta name=robots content=nofollow><link rel=canonical href=/b#top><a href=/from-b></a>")
            .On("/c", Reply.Status(200, "X-Robots-Tag: none"))
            .On("/copy", "<link rel=canonical href=/original>")
            .On("*", "");
        await Run(new RuleSpider(page => [new(new(), page) { Follow = true }]), setting);
        AssertItems(["{'start':'/'}", .. scraped.Split(' ').Select(path => $"{{'url':'{path}'}}")]);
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
