using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using SpiderHost.Engine.Downloading.Pacing;

namespace SpiderHost.Engine.Tests;

public class PaceTests : TestCrawl
{
    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly ConcurrentQueue<double> _times = new();

    public PaceTests() => Clock = _clock;

    [Theory]
    [InlineData(429, "Retry-After: 30", 30)]
    [InlineData(429, "X: 1", 60)]
    [InlineData(503, "Retry-After: Thu, 01 Jan 2026 00:02:00 GMT", 120)]
    [InlineData(503, "Retry-After: 99999", 600)]
    public async Task A_host_that_asks_for_a_pause_gets_it_and_no_other_does(int status, string header, int seconds)
    {
        using var other = new TestSite("127.0.0.2").On("*", "other");
        Site.InTurn("/", Reply.Status(status, header), "late");
        var run = Get(
            [new(Site.Url()), .. Enumerable.Range(0, 20).Select(n => new Request(other.Url($"/{n}")))],
            "ConcurrentRequests=1"
        );
        await Wait.Until(() => other.Targets.Count == 20 && Log.ToString().Contains($"paused for {seconds} s"));
        Assert.Equal(1, Site.Count("/"));

        await Wait.Until(() => Running.Progress.Pages == 20);
        _clock.Advance(TimeSpan.FromSeconds(seconds));
        await run;
        Assert.Contains("{'text':'late'}", Items);
    }

    [Fact]
    public async Task A_request_that_waits_for_its_retry_holds_no_slot()
    {
        Site.InTurn("/0", Reply.Status(500), "").On("*", "");
        var run = Get(["/0", "/1", "/2"], "ConcurrentRequests=1", "RetryDelay=30");
        await Wait.Until(() => Items.Length == 2);
        Assert.Equal(1, Site.Count("/0"));
        await FastForward(_ => run, step: 10);
        Assert.Equal((3, 1), (Items.Length, Stat("retry/reason_count/500 Internal Server Error")));
    }

    [Fact]
    public async Task A_host_that_hangs_starves_no_other()
    {
        using var other = new TestSite("127.0.0.2").On("*", "");
        var release = new TaskCompletionSource<Reply>();
        Site.On("*", _ => release.Task);
        var run = Get([
            .. new[] { Site, other }.SelectMany(site =>
                Enumerable.Range(0, 600).Select(n => new Request(site.Url($"/{n}")))
            ),
        ]);
        await Wait.Until(() => Items.Length == 600);
        release.SetResult("");
        await run;
        Assert.Equal(1200, Items.Length);
    }

    [Fact]
    public async Task Crawl_delay_spaces_the_requests()
    {
        Site.On("/robots.txt", "User-agent: *\nCrawl-delay: 10").On("*", Timed(""));
        await FastForward(settings => Get(["/1", "/2", "/3"], settings), step: 1);
        Assert.All(_times.Index(), visit => Assert.True(visit.Item >= 10 * (visit.Index + 1), $"{visit}"));
        Assert.Equal(3, _times.Count);
    }

    [Fact]
    public async Task A_host_that_keeps_failing_is_rested_and_then_tried_by_one_request()
    {
        var isUp = false;
        Site.On("*", _ => isUp ? "" : Reply.Status(500));
        var run = Get(
            [.. Enumerable.Range(0, 30).Select(n => $"/{n}")],
            "CircuitBreakerFailures=5",
            "ConcurrentRequests=1",
            "RetryTimes=0"
        );
        await Wait.Until(() => Log.ToString().Contains("rested for 2 s"));
        isUp = true;
        Assert.False(run.IsCompleted);
        await FastForward(_ => run, step: 0.25);
        Assert.InRange(Items.Length, 1, 25);
        Assert.Equal((30, 1), (Site.Targets.Count, Stat("circuit_breaker/rest_count")));
    }

    [Fact]
    public async Task A_host_that_stays_down_does_not_keep_the_job_from_ending()
    {
        Site.On("*", Reply.Status(500));
        await FastForward(
            settings => Get([.. Enumerable.Range(0, 500).Select(n => $"/{n}")], settings),
            step: 0.5,
            "CircuitBreakerMaxRests=2"
        );
        Assert.Equal(500, Report.Failures.Sum(group => group.Count));
        Assert.InRange(Site.Targets.Count, 25, 500);
    }

    [Fact]
    public async Task Content_that_is_no_good_is_retried_by_a_check_or_by_the_callback_and_then_fails()
    {
        Site.InTurn("/check", "busy", "good")
            .InTurn("/callback", "empty", "empty", "good")
            .On("/never", "empty")
            .On("/always", "busy");
        await Run(new PickySpider(), "HttpCacheEnabled=true");
        AssertItems("{'Url':'/check','Depth':0}", "{'Url':'/callback','Depth':0}");
        Assert.Equal(
            (3, 3, 4, 2),
            (
                Site.Count("/never"),
                Site.Count("/always"),
                Stat("retry/reason_count/no text"),
                Stat("failure/kind_count/Content")
            )
        );
    }

    [Theory]
    [InlineData("CLOSESPIDER_PAGECOUNT=3", "closespider_pagecount")]
    [InlineData("CLOSESPIDER_ERRORCOUNT=3", "closespider_errorcount")]
    [InlineData("CLOSESPIDER_TIMEOUT=5", "closespider_timeout")]
    public async Task A_limit_closes_an_endless_crawl(string limit, string reason)
    {
        var endless = Enumerable.InfiniteSequence(0, 1).Select(n => new Request(Site.Url($"/{n}")));
        await FastForward(settings => Run(new PlainSpider(_ => null, endless), settings), step: 0.1, limit);
        Assert.Equal(reason, Report.StopReason);
    }

    [Fact]
    public void AutoThrottle_follows_latency_and_an_error_never_speeds_it_up()
    {
        var (pace, settings) = (new HostThrottle(), new Settings { AutoThrottleEnabled = true, DownloadDelay = 2.5 });
        double After(double latency, bool isSuccess)
        {
            pace.Throttle(TimeSpan.FromSeconds(latency), isSuccess, settings);
            return pace.NextStart(settings).TotalSeconds;
        }

        pace.Start(TimeSpan.Zero);
        Assert.Equal(
            [3, 3, 2.5, 20, 60],
            [After(1, true), After(0, false), After(1, true), After(20, false), After(500, true)]
        );
    }

    [Fact]
    public void A_random_delay_lies_between_half_and_one_and_a_half()
    {
        var (pace, settings) = (new HostThrottle(), new Settings { DownloadDelay = 2, RandomizeDownloadDelay = true });
        var delays = Enumerable
            .Range(0, 100)
            .Select(_ =>
            {
                pace.Start(TimeSpan.Zero);
                return pace.NextStart(settings).TotalSeconds;
            })
            .ToList();
        Assert.All(delays, delay => Assert.InRange(delay, 1, 3));
        Assert.True(delays.Distinct().Count() > 1);
    }

    private Func<Visit, Reply> Timed(Reply reply) =>
        _ =>
        {
            _times.Enqueue((_clock.GetUtcNow() - _clock.Start).TotalSeconds);
            return reply;
        };

    private sealed class PickySpider : Spider
    {
        protected override IEnumerable<string> StartUrls =>
            "check callback never always".Split(' ').Select(path => Arg("url") + path);

        protected override bool ShouldRetry(Response response) => response.Text == "busy";

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return response.Text == "empty" ? response.Retry("no text") : new { response.Url, response.Depth };
        }
    }
}
