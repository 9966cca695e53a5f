namespace SpiderHost.Engine.Tests;

public class BanTests : ShopCrawl
{
    public static TheoryData<string> Bans =>
        ["403", "503", "reset", "captcha", "other words", "in the template", "redirect"];

    [Theory]
    [MemberData(nameof(Bans))]
    public async Task A_ban_that_lasts_stops_the_job_with_its_queue_and_a_resume_finishes_it(string ban)
    {
        OpenShop(600, perPage: 300);
        Shop.Fault = (visit, number) => number > 60 ? Ban(ban, visit) : null;
        await Crawl("HttpCacheEnabled=true");
        Assert.Equal((false, "host_down", false), (IsTrusted, Report.StopReason, Report.IsFinished));
        Assert.Contains(Report.Problems, problem => problem.Contains("stopped serving pages"));
        Assert.InRange(Report.Queued, 500, 600);
        Assert.InRange(Site.Targets.Distinct().Count(), 60, 400);

        Shop.Heal();
        await Crawl("HttpCacheEnabled=true");
        AssertWhole();
    }

    [Fact]
    public async Task A_ban_that_passes_loses_nothing()
    {
        OpenShop(200, perPage: 200);
        Shop.Fault = (_, number) =>
            number > 50 && !Log.ToString().Contains("rested for 0.02") ? Reply.Status(403) : null;
        await Crawl("CircuitBreakerMaxRests=9");
        AssertWhole();
        Assert.Contains("serves pages again", Log.ToString());
    }

    [Fact]
    public async Task A_resume_during_the_outage_keeps_the_queue_even_if_robots_txt_fails()
    {
        OpenShop(300, perPage: 300);
        Shop.Fault = (_, number) => number > 30 ? Reply.Status(503) : null;
        await Crawl();
        var queued = Report.Queued;
        Site.On("/robots.txt", Reply.Status(503));
        await Crawl();
        Assert.Equal((false, queued, 0), (IsTrusted, Report.Queued, Failures));
    }

    [Fact]
    public async Task Other_hosts_finish()
    {
        using var other = new TestSite("127.0.0.2").On("*", "other");
        Site.On("/0", "first").On("*", Reply.Status(403));

        // A refusal counts as a ban only from a host that has served a page, so the first waits until that is known.
        var refusal = new TaskCompletionSource<Reply>(TaskCreationOptions.RunContinuationsAsynchronously);
        Site.On("/1", _ => refusal.Task);
        object Parse(Response page)
        {
            if (page.Text == "first")
                refusal.SetResult(Reply.Status(403));
            return new { page.Text };
        }
        var requests = Enumerable
            .Range(0, 400)
            .SelectMany(n => new[] { Site, other }.Select(site => new Request(site.Url($"/{n}"))));
        await Crawl(new PlainSpider(Parse, requests), "ConcurrentRequestsPerDomain=1");
        Assert.Equal((false, 401, 399), (IsTrusted, Items.Length, Report.Queued));
    }

    [Theory]
    [InlineData(403)]
    [InlineData(404)]
    [InlineData(500)]
    public async Task Bad_pages_among_good_ones_are_no_ban(int status)
    {
        OpenShop(600);
        Shop.Fault = (visit, _) =>
            TestShop.ProductOf(visit) is { } n && (n % 30 == 7 || n is >= 100 and < 130) ? Reply.Status(status) : null;
        await Crawl("CircuitBreakerMaxRests=9");
        Assert.Equal((true, 49, 600), (IsTrusted, Failures, Items.Length));
    }

    [Fact]
    public async Task A_failure_keeps_the_start_of_the_reply_without_secrets()
    {
        Variables["KEY"] = "hunter22";
        Site.On(
            "/",
            Reply.Json($"{{\"error\": \"the key hunter22\\nhas expired\"}}{new string('x', 999)}") with
            {
                Code = 401,
            }
        );
        await Run(new KeySpider());
        var reply = Assert.Single(Report.Failures).FirstReply;
        Assert.StartsWith("{\"error\": \"the key --secret-KEY--", reply);
        Assert.InRange(reply.Length, 290, 305);
    }

    private static Reply Ban(string kind, Visit visit) =>
        kind switch
        {
            "403" => Reply.Status(403),
            "503" => Reply.Status(503),
            "reset" => Reply.Status(200) with { ClaimedLength = 9, Then = After.Reset },
            "captcha" => "<p>Are you human?</p>",
            "other words" =>
                $"<h1>Odota hetki</h1><p>Pyyntö {visit.Target} on estetty. Viite {Random.Shared.Next(999)}</p>",
            "in the template" => TestShop.InTemplate(
                $"<p>Our systems have noticed odd activity. Case x{Guid.NewGuid():N}1</p>"
            ),
            _ => visit.Path == "/gate" ? "<p>Odota hetki, tarkistamme selaimesi</p>" : Reply.Redirect("/gate"),
        };

    private sealed class KeySpider : RootSpider
    {
        protected override IEnumerable<string> StartUrls => [$"{Arg("url")}?key={Secret("KEY")}"];

        protected override IAsyncEnumerable<object> Parse(Response response) => AsyncEnumerable.Empty<object>();
    }
}
