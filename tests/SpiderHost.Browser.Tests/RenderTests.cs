namespace SpiderHost.Browser.Tests;

public class RenderTests : BrowserCrawl
{
    private const string AddLate =
        "setTimeout(() => document.body.insertAdjacentHTML('beforeend', '<p>late</p>'), 800)";

    [Fact]
    public async Task Steps_type_select_click_run_and_take_a_screenshot()
    {
        Site.On(
                "/",
                """
                <form method=post action=/found><input name=q value=old>
                <select name=s><option value=1>One<option value=2>Two</select>
                <button>Go</button></form><div style="position: fixed; inset: 0">A banner over it all</div>
                """
            )
            .On("/found", visit => Scripted("alert('x')", $"<h1>{visit.Body}</h1>"));
        var page = await Render(
            At()
                .WithSteps(
                    PageStep.Type("[name=q]", "é'\"x"),
                    PageStep.Select("select", "Two"),
                    PageStep.Click("button"),
                    PageStep.WaitFor("h1"),
                    PageStep.Run("Promise.resolve({ n: 1 + 1 })"),
                    PageStep.Run("void 0"),
                    PageStep.Screenshot(Folder["shots/a.png"])
                )
        );
        Assert.Equal("q=%C3%A9%27%22x&s=2", page.Css("h1").Text());
        Assert.Equal(["""{"n":2}""", null], page.ScriptResults.Select(result => result?.ToString()));
        Assert.Equal(File.ReadAllBytes(Folder["shots/a.png"]), Assert.Single(page.Screenshots));
        Assert.Equal("PNG"u8, page.Screenshots[0].AsSpan(1, 3));
    }

    [Fact]
    public async Task Each_way_of_going_wrong_is_a_failure_with_its_cause()
    {
        Site.On("/", "<p>x")
            .On("/to-404", Scripted("location = '/' + 'gone'"))
            .On("/loop", Scripted("location = '/loop?' + Math.random()"))
            .On("/api-down", Scripted("fetch('/api')"))
            .On("/api", Reply.Status(500))
            .On("/huge", Scripted("document.body.append('x'.repeat(9999))"));
        await Get(
            [
                At().WithSteps(PageStep.Click("#no")),
                At().WithSteps(PageStep.Run("oops()")),
                At().WithSteps(PageStep.Press("Nokey")),
                At() with
                {
                    WaitFor = "h1",
                },
                At("/to-404"),
                At("/loop"),
                At("/api-down") with
                {
                    WaitFor = "h1",
                },
                At("/huge"),
            ],
            Always,
            "RenderWait=3",
            "RedirectMaxTimes=3",
            "DownloadMaxSize=5000",
            "BrowserTabs=2"
        );
        Assert.Empty(Items);
        Assert.All(
            [
                "Click(\"#no\"): nothing matched",
                "oops is not defined",
                "Nokey",
                "\"h1\" did not appear",
                "HTTP 404",
                "more than 3 redirects",
                "HTTP 500, for a script or data",
                "DownloadMaxSize",
            ],
            cause => Assert.Contains(Report.Failures, group => group.Cause.Contains(cause))
        );
    }

    [Fact]
    public async Task A_Site_waits_for_a_field_that_comes_after_the_others()
    {
        Site.On("/", Scripted(AddLate, "<h1>early</h1>"));
        await Run(new Site { StartUrl = Site.Url(), OnDetailPage = { ["a"] = "h1", ["b"] = "p" } }, Always);
        AssertItems("{'a':'early','b':'late'}");
    }

    [Fact]
    public async Task Auto_gives_a_plain_spider_the_rendered_page_once_and_never_renders_one_that_serves()
    {
        Site.On("/static", Scripted("", "<p>early</p>")).On("*", Scripted(AddLate, "<main></main>"));
        await Run(
            new PlainSpider(page => new { p = page.Css("p").Text() }, At("/1"), At("/2"), At("/static")),
            "Render=auto"
        );
        AssertItems("{'p':'late'}", "{'p':'late'}", "{'p':'early'}");
        Assert.Equal(2, Stat("browser/page_count"));
    }

    [Fact]
    public async Task With_rendering_off_no_browser_starts_and_a_blank_page_is_pointed_out()
    {
        Site.On("/", Scripted(AddLate, "<div id=app></div>"));
        await Run(page => page.Css("p").Texts().Select(text => new { text }));
        Assert.Contains("Render=auto", Assert.Single(Report.Diagnostics).Description);
        Assert.Equal(0, Stat("browser/start_count"));
    }

    [Fact]
    public async Task An_apps_hash_routes_are_pages_of_their_own()
    {
        Site.On(
            "/",
            Scripted(
                "document.body.innerHTML = location.hash ? `<h1>${location.hash}</h1>` : "
                    + "'<a href=#/a>a</a><a href=#/b>b</a>'"
            )
        );
        await Run(
            new Site
            {
                StartUrl = Site.Url(),
                DetailUrl = "a",
                OnDetailPage = { ["h"] = "h1", ["url"] = Field.PageUrl },
            },
            Always
        );
        AssertItems("{'h':'#/a','url':'/#/a'}", "{'h':'#/b','url':'/#/b'}");
    }

    [Fact]
    public async Task What_is_not_HTML_opens_no_tab_and_a_legacy_encoding_is_kept()
    {
        Site.On("/data", Reply.Json("[1]"));
        Assert.False((await Render(At("/data"))).IsRendered);
        Assert.Equal(0, Stat("browser/start_count"));

        ForgetJob();
        Site.On("/", new Reply(200, [.. "<meta charset=windows-1251><p>"u8, 0xC4, 0xE0], "Content-Type: text/html"));
        Assert.Equal("Да", (await Render(At())).Css("p").Text());
    }

    [Fact]
    public async Task A_page_that_hangs_its_tab_fails_and_the_others_go_on()
    {
        Site.On("/hang", Scripted("setTimeout(() => { for (;;); })")).On("/", "<p>fine");
        await Run(
            new PlainSpider(page => new { p = page.Css("p").Text() }, At("/hang"), At()),
            Always,
            "BrowserTimeout=4",
            "BrowserTabs=1"
        );
        AssertItems("{'p':'fine'}");
        Assert.Contains("hangs the browser", Assert.Single(Report.Failures).Cause);
    }
}
