using SpiderHost.Browser.Tabs;
using SpiderHost.Hosting;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Tests;

public class WaitingTests : BrowserCrawl
{
    [Fact]
    public async Task A_late_field_is_waited_for_after_several_pages_have_lacked_it()
    {
        Site.On("*", "<h1>x</h1>").On("/5", Scripted(AddAfter(1200, "<p>rare</p>"), "<h1>x</h1>"));
        var site = new Site
        {
            StartUrls = [.. Enumerable.Range(1, 5).Select(n => Site.Url($"/{n}"))],
            OnDetailPage = { ["h"] = "h1", ["p"] = "p" },
        };
        await Run(site, Always, "RenderWait=2.5", "ConcurrentRequests=1", "BrowserTabs=1");
        Assert.Contains("{'h':'x','p':'rare'}", Items);
    }

    [Fact]
    public async Task A_next_link_that_comes_after_the_lines_is_followed()
    {
        Site.On("/", Scripted(AddAfter(2500, "<a class=next href=/2>next</a>"), "<li>1</li>")).On("/2", "<li>2");
        await Run(List(), Always);
        AssertLines(2);
    }

    [Theory]
    [InlineData("const id = setInterval(() => more() || clearInterval(id), 300)")]
    [InlineData("(function again() { if (more()) setTimeout(again, 300); })()")]
    [InlineData("(async () => { while (more()) await new Promise(done => setTimeout(done, 300)); })()")]
    public async Task A_list_that_is_rendered_in_stages_is_whole(string stages)
    {
        Site.On(
            "/",
            Scripted($"let n = 1; const more = () => ({Add("<li>${++n}</li>")}, n < 6); {stages}", "<li>1</li>")
        );
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                Lines = "li",
                OnLine = { ["n"] = "." },
            },
            Always
        );
        AssertLines(6);
    }

    [Theory]
    [InlineData("setInterval(tick, 100)")]
    [InlineData("(function again() { tick(); setTimeout(again, 100); })()")]
    public async Task A_repeating_timer_that_adds_nothing_is_not_waited_for(string clock)
    {
        Site.On(
            "/",
            Scripted($"let n = 0; const tick = () => time.textContent = ++n % 10; {clock}", "<p id=time>0</p>")
        );
        var page = await Render(
            At()
                .WithSteps(
                    PageStep.WaitFor("p:contains('7'), p:contains('8'), p:contains('9')"),
                    PageStep.Run($"{TimerTracking.Api}.hasTimer(10000, 0)")
                )
        );
        Assert.Equal([false], page.ScriptResults);
    }

    [Fact]
    public void Timers_are_given_up_only_where_they_have_never_added_anything()
    {
        var (idle, staged) = (new PageKind(), new PageKind());
        staged.RecordTimers(added: true);
        foreach (var kind in new[] { idle, idle, idle, staged, staged, staged })
            kind.RecordTimers(added: false);
        Assert.Equal((false, true), (idle.TimersMayAdd, staged.TimersMayAdd));
    }

    [Fact]
    public async Task A_page_that_is_still_waiting_for_its_data_fails()
    {
        Site.On("/", Scripted("fetch('/api')")).On("/api", _ => new TaskCompletionSource<Reply>().Task);
        await Run(List(), Always, "RenderWait=3");
        Assert.Contains("/api had not answered", Assert.Single(Report.Failures).Cause);
        Assert.Equal(ExitCode.NotToBeTrusted, Report.ExitCode);
    }

    [Theory]
    [InlineData(403, "always")]
    [InlineData(503, "auto")]
    public async Task A_refusal_whose_script_sets_a_cookie_and_reloads_is_passed(int status, string mode)
    {
        var refusal = Scripted("setTimeout(() => { document.cookie = 'pass=1'; location.reload(); }, 1200)") with
        {
            Code = status,
        };
        Site.On("/", visit => visit["Cookie"] == "pass=1" ? "<li>1" : refusal);
        await Run(List(), $"Render={mode}", "RetryTimes=0");
        AssertLines(1);
    }
}
