using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class SpiderTests : TestCrawl
{
    private const string OneAtATime = "ConcurrentRequests=1";

    [Fact]
    public async Task Whatever_a_callback_yields_is_flattened()
    {
        Site.On("/", "");
        await Run(_ =>
            new object[]
            {
                null,
                new Dictionary<string, int> { ["a"] = 1 },
                new[] { new Item { ["b"] = 2 } },
                new Row(3),
            }
        );
        Assert.Equal(["{'a':1}", "{'b':2}", "{'C':3}"], Items);
    }

    [Fact]
    public async Task Higher_priorities_go_first_and_equal_ones_in_order()
    {
        Site.On("*", "");
        var priorities = Enumerable
            .Range(0, 200)
            .Select(number => (Path: $"/{number}", Priority: number * 7 % 5))
            .ToList();
        await Run(
            page =>
                page.Depth > 0
                    ? null
                    : priorities.Select(each => page.Follow(each.Path) with { Priority = each.Priority }),
            OneAtATime
        );
        Assert.Equal(
            priorities.OrderByDescending(each => each.Priority).Select(each => each.Path),
            Site.Targets.Skip(1)
        );
    }

    [Fact]
    public async Task Duplicates_are_filtered_by_method_URL_and_body_unless_a_request_opts_out()
    {
        Site.On("*", "");
        await Run(page =>
            page.Depth > 0
                ? null
                : new[]
                {
                    page.Follow("/"),
                    page.Follow("/a?x=1&y=2"),
                    page.Follow("/a?y=2&x=1#f"),
                    page.Follow("/b").WithJson(1),
                    page.Follow("/b").WithJson(1),
                    page.Follow("/b").WithJson(2),
                    page.Follow("/") with
                    {
                        DontFilter = true,
                    },
                }
        );
        Assert.Equal(["/", "/", "/a?x=1&y=2", "/b", "/b"], Site.Targets.Order());
        Assert.Equal(3, Stat("dupefilter/filtered"));
    }

    [Fact]
    public async Task Requests_that_end_on_one_page_read_it_once()
    {
        Site.On("/a", Reply.Redirect("/c")).On("/b", Reply.Redirect("/c")).On("/c", "c");
        await Get(["/a", "/b", "/c"]);
        AssertItems("{'text':'c'}");
    }

    [Fact]
    public async Task Depth_is_counted_and_limited()
    {
        Site.On("*", "");
        await Run(page => new object[] { new { page.Depth }, page.Follow($"/{page.Depth}") }, "DEPTH_LIMIT=2");
        AssertItems("{'Depth':0}", "{'Depth':1}", "{'Depth':2}");
    }

    [Fact]
    public async Task Allowed_domains_keep_a_crawl_on_its_site()
    {
        using var other = new TestSite("127.0.0.2").On("*", "");
        Site.On("/", $"<a href={other.Url("/link")}></a><a href=/out></a>")
            .On("/out", Reply.Redirect(other.Url("/redirect")));
        await Run(new HomeSpider());
        Assert.Empty(other.Visits);
        Assert.Equal((1, 1), (Stat("offsite/filtered"), Stat("request_dropped_count")));
    }

    [Fact]
    public async Task Endless_start_requests_are_pulled_only_as_needed()
    {
        Site.On("*", "");
        var pulled = 0;
        var endless = Enumerable.InfiniteSequence(0, 1).Select(number => new Request(Site.Url($"/{pulled = number}")));
        await Run(new PlainSpider(_ => new { }, endless), "CLOSESPIDER_ITEMCOUNT=20");
        Assert.InRange(Items.Length, 20, 80);
        Assert.InRange(pulled, 20, 1000);
        Assert.Equal(("closespider_itemcount", ExitCode.Finished), (Report.StopReason, Report.ExitCode));
    }

    [Fact]
    public async Task A_callback_that_throws_keeps_what_it_yielded_and_the_crawl_goes_on()
    {
        static IEnumerable<object> Parse(Response page)
        {
            yield return new { page.Url };
            yield return page.Follow("/next");
            if (page.Depth == 0)
                throw new InvalidOperationException("oops");
        }

        Site.On("*", "");
        await Run(Parse);
        AssertItems("{'Url':'/'}", "{'Url':'/next'}");
        Assert.Equal(
            (ExitCode.NotToBeTrusted, 1),
            (Report.ExitCode, Stat("spider_exceptions/InvalidOperationException"))
        );
    }

    [Fact]
    public async Task A_page_with_a_great_many_items_and_links_loses_none()
    {
        Site.On("/", "");
        await Run(page => Enumerable.Range(0, 9000).SelectMany<int, object>(n => [new { n }, page.Follow("/")]));
        Assert.Equal(Enumerable.Range(0, 9000).Select(n => $"{{'n':{n}}}"), Items);
    }

    [Fact]
    public async Task Fetch_works_in_every_callback_at_once_with_one_slot_and_fields_need_no_locks()
    {
        Site.On("/", string.Concat(Enumerable.Range(0, 100).Select(n => $"<a href=/{n}></a>")))
            .On("/404", Reply.Status(404))
            .On("*", Reply.Json("[5]"));
        var spider = new FetchingSpider();
        await Run(spider, OneAtATime);
        Assert.Equal((500, 0), (spider.Sum, spider.Overlaps));
        AssertItems("{'status':404}");
    }

    [Fact]
    public async Task Failures_count_against_the_run_unless_the_spider_takes_them()
    {
        await Get(["/missing"]);
        Assert.Equal(["no start page was fetched"], Report.Problems);

        ForgetJob();
        Site.On("/", "<a href=/missing>");
        await Run(page => page.FollowLinks("a"));
        Assert.StartsWith("1 of 2 requests failed", Assert.Single(Report.Problems));

        ForgetJob();
        await Run(new HomeSpider());
        Assert.Empty(Report.Problems);
        AssertItems("{'kind':'Status','from':'/'}");
    }

    [Fact]
    public async Task An_interrupted_job_resumes_with_its_state_and_a_finished_one_does_nothing()
    {
        Site.On("*", visit =>
        {
            if (visit.Target == "/3")
                Interrupt.Cancel();
            return "";
        });
        await Run(new CountingSpider());
        Assert.Equal((ExitCode.Interrupted, 4), (Report.ExitCode, Items.Length));

        Interrupt = new();
        await Run(new CountingSpider());
        await Run(new CountingSpider());
        Assert.Equal(Enumerable.Range(1, 6).Select(n => $"{{'n':{n}}}"), Items);
        Assert.Equal((true, 6), (Report.WasFinished, Site.Targets.Count));
    }

    [Fact]
    public async Task A_job_is_refused_to_a_second_process_and_to_other_arguments()
    {
        var (plan, code) = (Plan(), CodeOf(new CountingSpider()));
        using (var first = Crawl.Open(plan, code, Log.Logger))
        {
            Assert.Contains(
                "another process",
                Assert.Throws<UsageException>(() => Crawl.Open(plan, code, Log.Logger)).Message
            );
            await first.Run(default);
        }
        var other = plan with { Arguments = new Dictionary<string, string>() };
        Assert.Contains(
            "another value of: url",
            Assert.Throws<UsageException>(() => Crawl.Open(other, code, Log.Logger)).Message
        );
    }

    private sealed record Row(int C);

    private sealed class HomeSpider : RootSpider
    {
        protected override IEnumerable<string> AllowedDomains => ["127.0.0.1"];

        protected override IAsyncEnumerable<object> Parse(Response response) =>
            response.FollowLinks("a").ToAsyncEnumerable();

        protected override async IAsyncEnumerable<object> OnFailure(Failure failure)
        {
            yield return new { kind = failure.Kind, from = failure.Request.Referrer };
        }
    }

    private sealed class CountingSpider : RootSpider
    {
        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            var n = State.Increment("pages");
            yield return new { n };
            yield return n < 6 ? response.Follow($"/{n}") : null;
        }
    }

    private sealed class FetchingSpider : RootSpider
    {
        private int _inside;

        public int Sum { get; private set; }

        public int Overlaps { get; private set; }

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return response.FollowLinks("a", "Add");
            var error = await Assert.ThrowsAsync<FetchException>(() => Fetch(response.Follow("/404")));
            yield return new { status = error.Failure.Response.Status };
        }

        internal async IAsyncEnumerable<object> Add(Response response)
        {
            var fetched = await Fetch(response.Follow("/same"));
            Overlaps += Interlocked.Increment(ref _inside) - 1;
            Thread.Yield();
            Sum += (int)fetched.Json[0];
            Interlocked.Decrement(ref _inside);
            yield break;
        }
    }
}
