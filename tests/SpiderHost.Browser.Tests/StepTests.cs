namespace SpiderHost.Browser.Tests;

public class StepTests : BrowserCrawl
{
    private const string Counter =
        "let n = 1; const add = () => list.insertAdjacentHTML('beforeend', `<li>${++n}</li>`);";

    [Fact]
    public async Task ClickUntilGone_outlasts_a_button_that_is_hidden_while_a_slow_batch_comes()
    {
        const string script =
            "more.onclick = () => { more.hidden = true; setTimeout(() => { add(); more.hidden = n == 3; }, "
            + "n == 1 ? 2800 : 0); }";
        Site.On("/", Scripted(Counter + script, "<ul id=list><li>1</ul><button id=more>More</button>"));
        await Run(List(PageStep.ClickUntilGone("#more")), Always);
        AssertLines(3);
    }

    [Fact]
    public async Task ClickUntilGone_fails_when_a_batch_does()
    {
        Site.On("/", "<li>1</li><button onclick=\"fetch('/batch')\">More</button>").On("/batch", Reply.Status(500));
        await Run(List(PageStep.ClickUntilGone("button")), Always, "RetryTimes=0");
        Assert.Contains("cut short: HTTP 500", Assert.Single(Report.Failures).Cause);
    }

    [Fact]
    public async Task A_search_that_starts_a_while_after_typing_is_waited_for()
    {
        const string script =
            "let id; q.oninput = () => { clearTimeout(id); id = setTimeout(() => hit.textContent = q.value, 1300); }";
        Site.On("/", Scripted(script, "<input id=q><p id=hit>all</p>"));
        var page = await Render(At().WithSteps(PageStep.Type("#q", "lamp"), PageStep.Run("hit.textContent")));
        Assert.Equal(["lamp"], page.ScriptResults);
    }

    [Fact]
    public async Task ScrollToEnd_reaches_a_sentinel_above_a_tall_footer()
    {
        const string script =
            "new IntersectionObserver(seen => seen.at(-1).isIntersecting && n < 3 && add()).observe(end)";
        Site.On(
            "/",
            Scripted(
                Counter + script,
                "<style>li, footer { height: 3500px }</style><ul id=list><li>1</ul><div id=end></div><footer></footer>"
            )
        );
        await Run(List(PageStep.ScrollToEnd()), Always);
        AssertLines(3);
    }

    [Fact]
    public async Task A_list_that_drops_the_lines_it_has_scrolled_past_is_pointed_out()
    {
        Site.On(
            "/",
            Scripted("onscroll = () => list.innerHTML = '<li>2<li>3'", "<ul id=list style='height: 3000px'><li>1</ul>")
        );
        await Run(List(PageStep.ScrollToEnd(maxTimes: 1)), Always);
        AssertNote("dropped their earlier lines");
    }

    [Fact]
    public async Task Run_takes_statements_a_function_or_a_body()
    {
        Site.On("/", "<p>x");
        string[] scripts =
        [
            "const a = 'ok'; a",
            "() => 'ok'",
            "async () => { return 'ok'; };",
            "function () { return 'ok' } // a comment",
            "(() => 'ok')()",
            "const b = 'ok'; return b",
            "return await Promise.resolve('ok')",
        ];
        Assert.Equal(
            scripts.Select(_ => "ok"),
            (await Render(At().WithSteps(scripts.Select(PageStep.Run)))).ScriptResults
        );
    }

    [Fact]
    public void A_query_that_no_browser_knows_is_refused_when_the_step_is_made()
    {
        Assert.Contains(
            "plain CSS or XPath",
            Assert.Throws<QueryException>(() => PageStep.Click("a:contains('x')")).Message
        );
        Assert.All(["[title=':contains(x)']", "//a[contains(., 'x')]"], query => PageStep.Click(query));
    }
}
