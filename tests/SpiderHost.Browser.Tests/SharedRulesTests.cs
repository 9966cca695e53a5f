namespace SpiderHost.Browser.Tests;

public class SharedRulesTests : BrowserCrawl
{
    [Fact]
    public async Task Cookies_flow_both_ways()
    {
        Site.On("/", Reply.Status(200, "Set-Cookie: plain=1", "Set-Cookie: hidden=2; HttpOnly", "Set-Cookie: doomed=3"))
            .On(
                "/app",
                Scripted(
                    "document.body.append(document.cookie); document.cookie = 'script=4'; document.cookie = 'doomed=; "
                        + "max-age=0'; fetch('/api')"
                )
            )
            .On("/api", Reply.Json("{}").With("Set-Cookie: api=5", "Set-Cookie: plain=6"))
            .On("/after", "");
        var seen = "";
        await Run(page =>
            page.IsRendered
                ? (seen = page.Css("body").Text()) is null
                    ? null
                    : page.Follow("/after")
                : page.Depth == 0
                    ? page.Follow("/app") with
                    {
                        Render = RenderMode.Always,
                    }
                    : null
        );
        Assert.Equal(["doomed=3", "plain=1"], seen.Split("; ").Order());
        Assert.Equal(["hidden=2", "plain=1", "script=4"], Site.Last("/api")["Cookie"].Split("; ").Order());
        Assert.Equal(["api=5", "hidden=2", "plain=6", "script=4"], Site.Last("/after")["Cookie"].Split("; ").Order());
    }

    [Fact]
    public async Task Sessions_do_not_share_cookies_or_storage()
    {
        Site.On(
            "/",
            Scripted(
                "document.body.append(`[${document.cookie}${localStorage.x ?? ''}]`); document.cookie = 'a=1'; "
                    + "localStorage.x = 1"
            )
        );
        await Run(
            new PlainSpider(
                page => new { t = page.Css("body").Text() },
                At() with
                {
                    Session = "a",
                },
                At() with
                {
                    Session = "b",
                },
                At() with
                {
                    DontUseCookies = true,
                }
            ),
            Always,
            "BrowserTabs=1"
        );
        AssertItems("{'t':'[]'}", "{'t':'[]'}", "{'t':'[]'}");
    }

    [Fact]
    public async Task What_a_page_asks_for_has_the_crawls_proxy_agent_robots_and_retries_and_no_images()
    {
        const string Origin = "http://shop.test";
        Site.On($"{Origin}/robots.txt", "User-agent: *\nDisallow: /private")
            .On(
                $"{Origin}/",
                Scripted(
                    "fetch('/private'); fetch('/api', { method: 'POST', body: new Uint8Array([255, 0]) }); "
                        + "document.title = navigator.userAgent",
                    "<img src=/a.png><video src=/v.mp4></video>"
                )
            )
            .InTurn($"{Origin}/api", Reply.Status(502), Reply.Json("""{"ok": true}"""));
        var page = await Render(new Request($"{Origin}/"), $"Proxies={Site.Origin}", "UserAgent=Mine/1");
        Assert.Equal(["/robots.txt", "/", "/api", "/api"], Site.Targets.Select(target => target.Replace(Origin, "")));
        Assert.All(Site.Visits, visit => Assert.Equal("Mine/1", visit["User-Agent"]));
        Assert.Equal("Mine/1", page.Css("title").Text());
        Assert.Equal("\xff\0", Site.Visits.Last().Body);
        Assert.True((bool)Assert.Single(page.JsonReplies).Json["ok"]);
    }

    [Fact]
    public async Task A_public_page_reaches_no_private_address_and_no_file_by_any_means()
    {
        using var inside = new TestSite().On("*", "private");
        Folder.Write("secret.html", "private");
        var script = $$"""
            const url = '{{inside.Origin}}/';
            fetch(url); navigator.sendBeacon(url); open(url);
            new WebSocket(url.replace('http', 'ws')); new EventSource(url);
            new Worker(URL.createObjectURL(new Blob([`fetch('${url}')`])));
            """;
        Site.On(
            "http://shop.test/",
            Scripted(
                script,
                $"<iframe src={inside.Origin}></iframe><iframe src='file://{Folder["secret.html"]}'></iframe><link "
                    + $"rel=preconnect href={inside.Origin}><link rel=prefetch href={inside.Origin}>"
            )
        );
        var page = await Render(new Request("http://shop.test/"), $"Proxies={Site.Origin}");
        Assert.DoesNotContain("private", page.Css("body").Text());
        Assert.Empty(inside.Visits);
        Assert.Equal(["http://shop.test/robots.txt", "http://shop.test/"], Site.Targets);
    }

    [Fact]
    public async Task A_local_page_is_rendered_with_the_files_beside_it_and_no_others()
    {
        Folder.Write("secret.js", "document.body.append('private')");
        Folder.Write("pages/a.js", "document.body.append('drawn')");
        Folder.Write(
            "pages/a.html",
            "<body><script src=a.js></script><script src=../secret.js></script><script "
                + $"src='file://{Folder["secret.js"]}'></script>"
        );
        var page = await Render(new Request(Folder["pages/a.html"]));
        Assert.Equal(("drawn", $"file://{Folder["pages/a.html"]}"), (page.Css("body").Text(), page.Url));
    }

    [Fact]
    public async Task A_cached_page_needs_neither_the_site_nor_the_browser()
    {
        Site.On(
                "/",
                Scripted(
                    "fetch('/api?' + Date.now()).then(reply => reply.json()).then(([n]) => document.body.append(n))"
                )
            )
            .On("/api", Reply.Json("[7]"));
        await Render(At(), "HttpCacheEnabled=true");
        Site.Visits.Clear();
        ForgetJob();
        var page = await Render(At(), "HttpCacheEnabled=true");
        Assert.Equal(("7", "[7]"), (page.Css("body").Text(), Assert.Single(page.JsonReplies).Text));
        Assert.Equal((0, 0), (Site.Visits.Count, Stat("browser/start_count")));
    }

    [Fact]
    public async Task ShouldRetry_sees_the_rendered_page()
    {
        Site.On("/", Scripted("fetch('/api').then(reply => reply.text()).then(text => document.body.append(text))"))
            .InTurn("/api", "busy", "good");
        await Run(new Picky(), Always);
        AssertItems("{'text':'good'}");
    }

    [Fact]
    public async Task With_no_browser_the_run_says_how_to_get_one()
    {
        Site.On("/", "<p>");
        var error = await Assert.ThrowsAsync<MissingArgumentException>(() => Render(At(), "BrowserPath=/no/browser"));
        Assert.Contains("apt install chromium", error.Message);
    }

    private sealed class Picky : RootSpider
    {
        protected override bool ShouldRetry(Response response) => response.Css("body").Text() != "good";

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return new { text = response.Css("body").Text() };
        }
    }
}
